gap> ValidatePackageInfo(Filename(DirectoriesPackageLibrary("pge", ""), "PackageInfo.g"));
true
gap> crate := StringFile(Filename(DirectoriesPackageLibrary("pge", ".."), "Cargo.toml"));;
gap> PositionSublist(crate, Concatenation("\nversion = \"", InstalledPackageVersion("pge"), "\"")) <> fail;
true
