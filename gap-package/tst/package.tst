gap> ValidatePackageInfo(Filename(DirectoriesPackageLibrary("pge", ""), "PackageInfo.g"));
true
