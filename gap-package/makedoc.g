# Builds the manual as text and HTML in doc/, and its examples as tests in tst/.

if LoadPackage("AutoDoc") = fail then
    Error("the manual needs the package AutoDoc");
fi;
AutoDoc(rec(scaffold := true, autodoc := true, extract_examples := true) : nopdf);
QuitGap(0);
