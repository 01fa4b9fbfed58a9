# Builds the manual in doc/, and its examples as tests in tst/. The PDF needs LaTeX, and is made only if the
# variable PGE_PDF is set, as it is for the archive.

if IsBound(GAPInfo.SystemEnvironment.PGE_PDF) then
    LoadPackage("AutoDoc", false);
elif LoadPackage("AutoDoc", false) = fail then
    Print("The manual is not built, since that needs the package AutoDoc.\n");
    QuitGap(0);
else
    PushOptions(rec(nopdf := true));
fi;
AutoDoc(rec(scaffold := true, autodoc := true, extract_examples := true));
QuitGap(0);
