# GAP demands an address. `make gap-dist` replaces this placeholder with GAP_PACKAGE_URL.
SetPackageInfo(rec(
    PackageName := "pge",
    Subtitle := "Parallel Gaussian elimination over finite fields",
    Version := "0.2.0",
    Date := "21/12/2026",
    License := "MIT OR Apache-2.0",
    # AutoDoc needs an author for the title page.
    Persons := [rec(FirstNames := "The pge", LastName := "project", IsAuthor := true, IsMaintainer := false)],
    Status := "dev",
    PackageWWWHome := "https://example.org/pge/",
    README_URL := Concatenation(~.PackageWWWHome, "README.md"),
    PackageInfoURL := Concatenation(~.PackageWWWHome, "PackageInfo.g"),
    ArchiveURL := Concatenation(~.PackageWWWHome, "pge-", ~.Version),
    ArchiveFormats := ".tar.gz",
    AbstractHTML := Concatenation(
        "Echelon forms, null spaces, inverses, products, spinning and characteristic polynomials of dense ",
        "matrices over finite fields, on all cores. On request, GAP's own operations use them."),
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
