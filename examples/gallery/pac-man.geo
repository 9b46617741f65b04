// PAC-MAN: a circle of radius 1 less the sector |φ| < 30°, in a square. To mesh it:
//   gmsh -2 -order 2 pac-man.geo
c = Cos(Pi/6);
Point(1) = {0,0,0}; Point(2) = {c,0.5,0}; Point(3) = {-1,0,0}; Point(4) = {c,-0.5,0};
Point(5) = {-2.2,-2.2,0}; Point(6) = {2.2,-2.2,0}; Point(7) = {2.2,2.2,0}; Point(8) = {-2.2,2.2,0};
Line(1) = {1,2}; Circle(2) = {2,1,3}; Circle(3) = {3,1,4}; Line(4) = {4,1};
Line(5) = {5,6}; Line(6) = {6,7}; Line(7) = {7,8}; Line(8) = {8,5};
Curve Loop(1) = {5:8}; Curve Loop(2) = {1:4}; Plane Surface(1) = {1,2};
Physical Curve("body",1) = {1:4}; Physical Curve("far",2) = {5:8}; Physical Surface("air",1) = {1};
