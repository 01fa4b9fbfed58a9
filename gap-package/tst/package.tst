# Only the archive has the manual's PDF, so this does not look for files.
gap> folder := DirectoriesPackageLibrary("pge", "");;
gap> Read(Filename(folder, "PackageInfo.g"));
gap> ValidatePackageInfo(GAPInfo.PackageInfoCurrent);
true

# The library's source lies within the archive, and around the package in the repository.
gap> crate := StringFile(First(List(["library/Cargo.toml", "../Cargo.toml"], name -> Filename(folder, name)), IsString));;
gap> PositionSublist(crate, Concatenation("\nversion = \"", InstalledPackageVersion("pge"), "\"")) <> fail;
true
