# Builds the manual in doc/, and its examples as tests in tst/. The PDF is made from the text version, so
# that building needs no TeX; `pdflatex pge' in doc/ typesets a finer one.

if LoadPackage("AutoDoc", false) = fail then
    Print("The manual is not built, since that needs the package AutoDoc.\n");
    QuitGap(0);
fi;
AutoDoc(rec(scaffold := true, autodoc := true, extract_examples := true) : nopdf);
Read("textpdf.g");
WriteTextManualAsPDF(Directory("doc"), "manual.pdf");
QuitGap(0);
