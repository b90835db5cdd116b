// gmsh -3 bricks.geo
// With no physical group, Gmsh saves the elements of every dimension.
Point(1) = {0, 0, 0};
edge[] = Extrude {2, 0, 0} { Point{1}; Layers{2}; };
base[] = Extrude {0, 1, 0} { Curve{edge[1]}; Layers{1}; Recombine; };
Extrude {0, 0, 1} { Surface{base[1]}; Layers{1}; Recombine; }
