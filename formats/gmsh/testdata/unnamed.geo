// gmsh -2 unnamed.geo
// Groups with numbers only, each over several entities, beside one with a name.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Transfinite Curve{1, 3} = 3;
Transfinite Curve{2, 4} = 2;
Transfinite Surface{1};
Physical Point(3) = {1, 3};
Physical Curve(4) = {1, 2};
Physical Surface("Thin sheet") = {1};
