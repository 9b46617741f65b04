// A round expansion chamber between two pipes. This gives about 20,000 tetrahedra:
//   gmsh -3 -order 2 -clmax 0.016 silencer.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {-0.15,0,0, 0.15,0,0, 0.025};
Cylinder(2) = {0,0,0, 0.5,0,0, 0.1};
Cylinder(3) = {0.5,0,0, 0.15,0,0, 0.025};
BooleanUnion(4) = {Volume{1}; Delete;}{Volume{2,3}; Delete;};
e=1e-4;
inlet[] = Surface In BoundingBox{-0.15-e,-1,-1,-0.15+e,1,1};
outlet[] = Surface In BoundingBox{0.65-e,-1,-1,0.65+e,1,1};
wall[] = Surface{:};
wall[] -= {inlet[], outlet[]};
Physical Surface("inlet",1) = inlet[];
Physical Surface("outlet",2) = outlet[];
Physical Surface("wall",3) = wall[];
Physical Volume("air",1) = {4};
