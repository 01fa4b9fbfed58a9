# Writes the table of Conway polynomials that pge ships:
#
#     gap -q tools/scripts/conway-table.g > src/field/conway.txt
#
# It covers every field below 2^64 whose degree is 4, 6, or 8 and more. The
# other degrees are prime and small, and pge searches them at run time.
#
# From 2^64 elements on, it has the fields that GAP 4.12 tabulates. That part
# must never grow: a new line would change the polynomial of a field.

SetPrintFormattingStatus("*stdout*", false);
Print("# Conway polynomials, defined by Richard Parker and tabulated by Frank Luebeck.\n");
Print("# Written by tools/scripts/conway-table.g. A line is: p, d, and the number\n");
Print("# c0 + c1 p + ... + c(d-1) p^(d-1) of the coefficients below the leading 1.\n");

PrintLine := function(p, d)
  local c;
  c := List(CoefficientsOfUnivariatePolynomial(ConwayPolynomial(p, d)), Int);
  Print(p, " ", d, " ", Sum([1 .. d], i -> c[i] * p ^ (i - 1)), "\n");
end;;

for d in Concatenation([4, 6], [8 .. 63]) do
  p := 2;
  while p ^ d < 2 ^ 64 do
    PrintLine(p, d);
    p := NextPrimeInt(p);
  od;
od;

Perform([2, 997, 1009], LOAD_CONWAY_DATA);
for p in PositionsBound(CONWAYPOLDATA) do
  for d in PositionsBound(CONWAYPOLDATA[p]) do
    if p ^ d >= 2 ^ 64 then
      PrintLine(p, d);
    fi;
  od;
od;
QUIT;
