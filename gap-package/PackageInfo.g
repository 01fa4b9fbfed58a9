# GAP demands addresses. Those at example.org are placeholders.

SetPackageInfo(rec(
    PackageName := "pge",
    Subtitle := "Parallel Gaussian elimination over finite fields",
    Version := "0.1.0",
    Date := "20/12/2026",
    License := "MIT OR Apache-2.0",
    # AutoDoc needs an author for the title page.
    Persons := [rec(FirstNames := "The pge", LastName := "project", IsAuthor := true, IsMaintainer := false)],
    Status := "dev",
    PackageWWWHome := "https://example.org/pge/",
    README_URL := "https://example.org/pge/README.md",
    PackageInfoURL := "https://example.org/pge/PackageInfo.g",
    ArchiveURL := "https://example.org/pge/pge-0.1.0",
    ArchiveFormats := ".tar.gz",
    AbstractHTML := Concatenation(
        "Echelon forms, ranks, null spaces, inverses and products of dense matrices over finite fields, ",
        "on all cores. On request, GAP's own operations use them."),
    PackageDoc := rec(
        BookName := "pge",
        ArchiveURLSubset := ["doc"],
        HTMLStart := "doc/chap0.html",
        PDFFile := "doc/manual.pdf",
        SixFile := "doc/manual.six",
        LongTitle := "Parallel Gaussian elimination over finite fields"),
    Dependencies := rec(
        GAP := ">= 4.12",
        NeededOtherPackages := [],
        SuggestedOtherPackages := [],
        ExternalConditions := ["Rust and a C compiler, to build it"]),
    AvailabilityTest := function()
        if IsKernelExtensionAvailable("pge") then
            return true;
        fi;
        LogPackageLoadingMessage(PACKAGE_WARNING, "pge is not built for this GAP: run ./configure && make");
        return false;
    end,
    TestFile := "tst/testall.g",
    Keywords := ["finite field", "Gaussian elimination", "echelon form", "matrix product"],
));
