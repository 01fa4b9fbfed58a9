if not LoadKernelExtension("pge") then
    Error("pge: cannot load the kernel extension");
fi;

ReadPackage("pge", "gap/pge.gd");
