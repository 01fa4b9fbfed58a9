# All that is accelerated. An operation has a name, its thresholds, and one or more gates. A gate is a list of
#
#   - GAP's function, or the name of one of its arithmetic tables,
#   - for each argument a condition of src/conditions.c or none; a call passes if any of them holds,
#   - the handler that such a call goes to, and
#   - false, if this version of GAP is to have no such gate.
#
# A threshold is the least side at which an operation goes to pge. There is one for each class of matrix:
#
#   1-5  compressed rows over GF(2); GF(3); GF(2^d); GF(p); GF(p^d), p odd
#   6    plain rows that start with an element of a field of at most 2^16 elements
#   7    plain rows over larger fields
#
# Measured by `make bench ARGS=thresholds' with GAP 4.12.1 on two cores with AVX-512: as far as the product on an
# Intel Xeon (2.6 GHz), and the others on an AMD EPYC (Zen 4). They are raised to at least 16 (8 in the last
# column), below which there are only microseconds to gain, and further where `make bench ARGS=slowdown' shows a loss.

_PGE.Declare("rank", [128, 192, 256, 96, 256, 128, 12],
    [RankMat, ["not semi-echelon"], _PGE.AcceleratedRank]);
_PGE.Declare("determinant", [128, 16, 96, 16, 192, 64, 12],
    [DeterminantMat, ["not semi-echelon"], _PGE.AcceleratedDeterminant]);
_PGE.Declare("triangulized", [128, 96, 192, 64, 192, 64, 8],
    [TriangulizedMat, ["not reduced"], _PGE.AcceleratedTriangulized]);
_PGE.Declare("nullspace", [16, 16, 128, 16, 128, 48, 8],
    [NullspaceMat, ["not semi-echelon"], _PGE.AcceleratedNullspace]);
_PGE.Declare("triangulizedNullspace", [128, 96, 128, 48, 192, 96, 8],
    [TriangulizedNullspaceMat, ["not semi-echelon"], _PGE.AcceleratedTriangulizedNullspace]);
_PGE.Declare("solution", [192, 96, 128, 64, 128, 64, 12],
    [SolutionMat, ["not semi-echelon", ""], _PGE.AcceleratedSolution]);
_PGE.Declare("inverse", [128, 64, 96, 64, 128, 64, 8],
    ["InverseMutable", ["not reduced"], _PGE.InverseHandler(_PGE.CompressedLike)],
    ["InverseSameMutability", ["not reduced"], _PGE.InverseHandler(_PGE.InverseOfSameMutability)],
    # From GAP 4.13 on, this does not go by way of the kernel's tables for every matrix.
    [InverseImmutable, ["not reduced"], _PGE.InverseHandler(_PGE.Immutable), _PGE.since4_13]);
_PGE.Declare("product", [128, 48, 48, 48, 48, 32, 8],
    ["*", ["factors", ""], _PGE.Either(_PGE.AcceleratedProduct, _PGE.AcceleratedObjectProduct)]);
_PGE.Declare("rankDestructive", [256, 192, 256, 96, 256, 128, 12],
    [RankMatDestructive, ["not semi-echelon"], _PGE.IfDestructible(_PGE.AcceleratedRank)]);
_PGE.Declare("determinantDestructive", [256, 16, 128, 16, 192, 64, 12],
    [DeterminantMatDestructive, ["not semi-echelon"], _PGE.IfDestructible(_PGE.AcceleratedDeterminant)]);
_PGE.Declare("triangulize", [192, 96, 192, 64, 192, 64, 8],
    [TriangulizeMat, ["not reduced, or object"],
     _PGE.Either(_PGE.AcceleratedTriangulize, _PGE.AcceleratedObjectTriangulize)]);
_PGE.Declare("nullspaceDestructive", [96, 48, 128, 64, 128, 48, 8],
    [NullspaceMatDestructive, ["not semi-echelon"], _PGE.IfDestructible(_PGE.AcceleratedNullspaceDestructive)]);
_PGE.Declare("solutionDestructive", [192, 96, 128, 64, 128, 64, 12],
    [SolutionMatDestructive, ["not semi-echelon", ""], _PGE.AcceleratedSolutionDestructive]);
_PGE.Declare("semiEchelon", [768, 192, 384, 128, 256, 128, 12],
    [SemiEchelonMatDestructive, ["not semi-echelon"], _PGE.IfDestructible(_PGE.AcceleratedSemiEchelon)]);
_PGE.Declare("transformation", [512, 128, 256, 128, 192, 96, 8],
    [SemiEchelonMatTransformationDestructive, ["not semi-echelon, or object"],
     _PGE.Either(_PGE.IfDestructible(_PGE.AcceleratedTransformation), _PGE.AcceleratedObjectTransformation)]);
_PGE.Declare("power", [128, 48, 64, 48, 48, 32, 8],
    ["^", ["dense", ""], _PGE.AcceleratedPower]);
_PGE.Declare("order", [384, 128, 192, 128, 128, 64, 16],
    [OrderMatTrial, ["dense", ""], _PGE.AcceleratedOrderTrial],
    # From GAP 4.16 on, this unpacks a matrix object by itself.
    [Order, ["object"], _PGE.AcceleratedObjectOrder, not _PGE.since4_16]);
_PGE.Declare("value", [128, 64, 96, 64, 96, 32, 8],
    [Value, ["", "dense", ""], _PGE.AcceleratedValue]);
_PGE.Declare("characteristicPolynomial", [16, 16, 64, 16, 48, 24, 8],
    [CharacteristicPolynomialMatrixNC, ["", "not sparse", ""], _PGE.AcceleratedCharacteristicPolynomial]);
_PGE.Declare("minimalPolynomial", [192, 128, 384, 128, 384, 192, 24],
    [MinimalPolynomialMatrixNC, ["", "not sparse", ""], _PGE.AcceleratedMinimalPolynomial]);
_PGE.Declare("spin", [192, 128, 512, 128, 384, 192, 32],
    [SMTX.SpinnedBasis, ["", "matrices", ""], _PGE.AcceleratedSpinnedBasis],
    [SMTX.SpinnedBasis, ["", "matrices", "", ""], _PGE.AcceleratedSpinnedBasisOfSome]);

# These are not measured. For the first two the number is a polynomial's length, and the first one of `factors'
# serves for every field.
_PGE.Declare("factors", [16, 16, 16, 16, 16, 16, 16],
    [FactorsSquarefree, ["anything", "", ""], _PGE.AcceleratedFactorsSquarefree]);
_PGE.Declare("division", [32, 32, 32, 32, 32, 32, 32],
    [QUOTREM_LAURPOLS_LISTS, ["row", ""], _PGE.AcceleratedDivision]);
_PGE.Declare("entrywise", [32, 32, 32, 32, 32, 32, 32],
    [SubGModLeadPos, ["matrix", "", "", ""], _PGE.AcceleratedLeadingPositions],
    [SMTX.OrthogonalVector, ["matrix"], _PGE.AcceleratedOrthogonalVector]);

# What PGE_AccelerateMeatAxe switches. The thresholds are dimensions, from `make bench ARGS=small-modules' on Zen 4.
_PGE.DeclareNative("chop", [96, 96, 384, 96, 192, 96, 8],
    [SMTX.IrreducibilityTest, ["module"], _PGE.IfNative(_PGE.NativeIrreducibilityTest)],
    [SMTX.AbsoluteIrreducibilityTest, ["module"], _PGE.IfNative(_PGE.NativeAbsoluteIrreducibilityTest)],
    [SMTX.CollectedFactors, ["module"], _PGE.IfNative(_PGE.NativeCollectedFactors)],
    [SMTX.CompositionFactors, ["module"], _PGE.IfNative(_PGE.NativeCompositionFactors)],
    [SMTX.BasesCompositionSeries, ["module"], _PGE.IfNative(_PGE.NativeBasesCompositionSeries)],
    [SMTX.BasisSocle, ["module"], _PGE.IfNative(_PGE.NativeBasisSocle)],
    [SMTX.BasisRadical, ["module"], _PGE.IfNative(_PGE.NativeBasisRadical)]);
_PGE.DeclareNative("irreducibleMaps", [64, 64, 384, 96, 192, 128, 16],
    [SMTX.Homomorphisms, ["module", "module"], _PGE.IfBothNative(_PGE.NativeHomomorphisms)],
    [SMTX.IsomorphismComp, ["module", "module", ""], _PGE.IfBothNative(_PGE.NativeIsomorphismComp)]);
_PGE.DeclareNative("structure", [16, 16, 48, 24, 32, 48, 8],
    [SMTX.BasisModuleHomomorphisms, ["module", "module"], _PGE.IfBothNative(_PGE.NativeBasisModuleHomomorphisms)],
    [SMTX.IsomorphismModules, ["module", "module"], _PGE.IfBothNative(_PGE.NativeIsomorphismModules)],
    [SMTX.Indecomposition, ["module"], _PGE.IfNative(_PGE.NativeIndecomposition)],
    [SMTX.HomogeneousComponents, ["module"], _PGE.IfNative(_PGE.NativeHomogeneousComponents)],
    [SMTX.EndAlgResidue, ["anything"], _PGE.AfterOwnProof(SMTX.EndAlgResidue)],
    [SMTX.BasisEndomorphismsRadical, ["anything"], _PGE.AfterOwnProof(SMTX.BasisEndomorphismsRadical)]);
_PGE.DeclareNative("dual", [192, 192, 192, 192, 192, 96, 16],
    [SMTX.DualModule, ["module"], _PGE.IfNative(_PGE.NativeDual)]);
_PGE.DeclareNative("wedge", [12, 12, 16, 16, 16, 32, 12],
    [WedgeGModule, ["module"], _PGE.IfNative(_PGE.NativeWedge)]);
_PGE.DeclareNative("fieldChange", [16, 16, 16, 16, 16, 16, 16],
    [ImmutableMatrix, ["larger field", ""], _PGE.NativeFieldChange]);
_PGE.DeclareNative("tensor", [256, 192, 640, 256, 640, 24, 8],
    [TensorProductGModule, ["tensor factors", ""], _PGE.IfBothNative(_PGE.NativeTensorProduct)]);
