if LoadPackage("pge", false) = fail or LoadPackage("io", false) = fail then
    Error("the tests need the packages pge and IO");
fi;
TestDirectory(DirectoriesPackageLibrary("pge", "tst"), rec(exitGAP := true));
ForceQuitGap(1);
