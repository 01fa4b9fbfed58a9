ReadPackage("pge", "gap/fields.gi");
ReadPackage("pge", "gap/requests.gi");
ReadPackage("pge", "gap/functions.gi");
ReadPackage("pge", "gap/thresholds.gi");
ReadPackage("pge", "gap/accelerate.gi");
