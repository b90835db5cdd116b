// The space that a wall bracket may use, in mm, with y up. Make the STL file with:
//   gmsh -2 wall-bracket.geo -bin -o wall-bracket.stl
SetFactory("OpenCASCADE");

Box(1) = {0, 0, -36, 8, 80, 72};    // the plate on the wall

Point(101) = {8, 0, -12};    Point(102) = {48, 0, -12}; Point(103) = {120, 40, -12};
Point(104) = {120, 80, -12}; Point(105) = {8, 80, -12};
For i In {0:4}
  Line(101 + i) = {101 + i, 101 + (i + 1) % 5};
EndFor
Curve Loop(101) = {101:105};
Plane Surface(101) = {101};
Extrude {0, 0, 24} { Surface{101}; }    // the arm, volume 2

Cylinder(3) = {104, 60, -12, 0, 0, 24, 8};    // for the pin
For i In {0:3}
  Cylinder(4 + i) = {0, 56 * (i % 2) + 12, 48 * Floor(i / 2) - 24, 8, 0, 0, 4};    // for a bolt
EndFor
BooleanUnion(8) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
BooleanDifference(9) = { Volume{8}; Delete; }{ Volume{3:7}; Delete; };

Mesh.MeshSizeFromCurvature = 24;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = 60;
