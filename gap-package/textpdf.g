# A GAP package must have its manual as a PDF. This sets the text version in Courier.

# The pages of the chapters in `folder`, each a list of ASCII lines.
TextManualPages := function(folder, height)
    local pages, chapter, file, text, lines, top;
    SetGAPDocTextTheme("none");
    pages := [];
    chapter := 0;
    file := Filename(folder, "chap0.txt");
    while IsReadableFile(file) do
        text := SubstituteEscapeSequences(StringFile(file), GAPDocTextTheme);
        lines := SplitString(Encode(SimplifiedUnicodeString(Unicode(text, "UTF-8"), "ASCII")), "\n");
        for top in [1, 1 + height .. 1 + height * QuoInt(Length(lines) - 1, height)] do
            Add(pages, lines{[top .. Minimum(top + height - 1, Length(lines))]});
        od;
        chapter := chapter + 1;
        file := Filename(folder, Concatenation("chap", String(chapter), ".txt"));
    od;
    return pages;
end;

WriteTextManualAsPDF := function(folder, name)
    local join, show, pages, objects, page, stream, pdf, table, k;
    join := {parts...} -> Concatenation(List(parts, String));
    show := function(line)
        local special;
        for special in ["\\", "(", ")"] do
            line := ReplacedString(line, special, Concatenation("\\", special));
        od;
        return join("(", line, ") '\n");
    end;
    pages := TextManualPages(folder, 62);
    objects := [
        "<< /Type /Catalog /Pages 2 0 R >>",
        join("<< /Type /Pages /MediaBox [0 0 595 842] /Resources << /Font << /F 3 0 R >> >> /Count ",
             Length(pages), " /Kids [", Concatenation(List([1 .. Length(pages)], i -> join(2 * i + 2, " 0 R "))),
             "] >>"),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>"];
    for page in pages do
        stream := join("BT /F 10 Tf 12 TL 56 800 Td\n", Concatenation(List(page, show)), "ET");
        Add(objects, join("<< /Type /Page /Parent 2 0 R /Contents ", Length(objects) + 2, " 0 R >>"));
        Add(objects, join("<< /Length ", Length(stream), " >>\nstream\n", stream, "\nendstream"));
    od;
    pdf := "%PDF-1.4\n";
    table := join("xref\n0 ", Length(objects) + 1, "\n0000000000 65535 f \n");
    for k in [1 .. Length(objects)] do
        Append(table, join(String(10 ^ 10 + Length(pdf)){[2 .. 11]}, " 00000 n \n"));
        Append(pdf, join(k, " 0 obj\n", objects[k], "\nendobj\n"));
    od;
    FileString(Filename(folder, name),
               join(pdf, table, "trailer\n<< /Size ", Length(objects) + 1, " /Root 1 0 R >>\nstartxref\n",
                    Length(pdf), "\n%%EOF\n"));
end;
