# A gate that is first set while its function is profiled or traced.
gap> START_TEST("gates");
gap> switch := function(f, wanted) _PGE_SET_GATE(f, ["anything"], x -> "gate", [0, 0, 0, 0, 0, 0, 0], wanted); end;;
gap> f := x -> "own";;
gap> ProfileFunctions([f]); switch(f, true); [f(1), _PGE_CALL_OWN(f, 1)];
[ "gate", "own" ]
gap> UnprofileFunctions([f]); [f(1), _PGE_CALL_OWN(f, 1)];
[ "gate", "own" ]
gap> switch(f, false); f(1);
"own"

# A traced operation is left alone, and prints nothing once that has ended.
gap> f := NewOperation("f", [IsInt]);; InstallMethod(f, [IsInt], x -> "own");
gap> TraceMethods([f]); switch(f, true); UntraceMethods([f]); f(1);
"own"
gap> switch(f, true); f(1);
"gate"
gap> switch(f, false); f(1);
"own"
gap> STOP_TEST("gates");
