// gmsh -2 quads.geo
// With no physical group, Gmsh saves the elements of points and curves too.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 3, 1};
Transfinite Curve{1, 3} = 4;
Transfinite Curve{2, 4} = 2;
Transfinite Surface{1};
Recombine Surface{1};
