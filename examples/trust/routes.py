# SPDX-License-Identifier: LGPL-2.1-or-later
"""Puts a scene into physical units, and writes the files that a user would."""

import json
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Optional, Sequence

import numpy as np

from scene import HARD, OPEN, SOFT, Array, Dice, Medium, Patch, Scene, Shape


class Frame:
    """A scene's size, place, orientation and fluid."""

    def __init__(self, dice: Dice, scene: Scene) -> None:
        self.scene, dimension = scene, scene.dimension
        self.size = dice.magnitude(1e-3, 1e4)
        self.shift = self.size * dice.choice((0, 1, 1, 30, 1000)) * dice.direction(dimension)
        self.turn = np.eye(dimension)
        if scene.can_turn and dice.chance(0.7):
            self.turn = np.linalg.qr([dice.direction(dimension) for _ in range(dimension)])[0]
        self.speed, self.density = dice.choice(((1, 1), (343, 1.2), (1500, 1000)))
        self.omega = scene.k * self.speed / self.size

    def place(self, points: Array) -> Array:
        return self.size * points @ self.turn.T + self.shift

    def in_scene(self, points: Array) -> Array:
        return (points - self.shift) @ self.turn / self.size

    def amplitude(self) -> Array:
        """The physical field over that of the scene."""
        if self.scene.direction is None:
            return self.size**(2 - self.scene.dimension)
        return np.exp(-1j * self.scene.k / self.size * self.shift @ self.turn
                      @ self.scene.direction)

    def far_amplitude(self, directions: Array) -> Array:
        return (self.amplitude() * self.size**((self.scene.dimension - 1) / 2)
                * np.exp(1j * self.scene.k / self.size * directions @ self.shift))

    def substances(self) -> list[tuple[float, float, float]]:
        """The speed, density and absorption of the fluid, and of each medium."""
        return [(self.speed * medium.speed, self.density * medium.density, medium.absorption)
                for medium in (Medium(np.inf, 1, 1, self.scene.absorption), *self.scene.media)]

    def bounds(self) -> list[float]:
        origin = 0 if self.scene.media_are_round else self.shift[-1]
        return [origin + self.size * medium.bound for medium in self.scene.media]


@dataclass
class Request:
    """What the user asks for."""
    accuracy: float
    method: str
    probes: Array
    wants_lattice: bool


def listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


class Geometry:
    """The text of a Gmsh geometry, in which shapes share equal points, lines and faces."""

    def __init__(self, frame: Frame, element_size: float) -> None:
        self.frame, self.element_size = frame, element_size
        self.tags: dict[tuple[str, str], int] = {}
        self.groups: dict[tuple[int, str], list[int]] = defaultdict(list)

    def add(self, kind: str, arguments: Iterable[object], suffix: str = "") -> int:
        return self.tags.setdefault((kind, f"{{{listed(arguments)}}}{suffix}"), len(self.tags) + 1)

    def point(self, point: Array, shape: Shape) -> int:
        size = self.frame.size * min(self.element_size, shape.element_size)
        return self.add("Point", [*self.frame.place(point), 0][:3] + [size])

    def face(self, corners: Array, shape: Shape) -> int:
        center = [self.point(0 * corners[0], shape)] if shape.is_round else []
        if len(corners) == 2:
            a, b = (self.point(corner, shape) for corner in corners)
            line = self.add("Circle" if center else "Line", [min(a, b), *center, max(a, b)])
            return line if a < b else -line
        loop = self.add("Curve Loop", [self.face(corners[[i - 1, i]], shape)
                                       for i in range(len(corners))])
        if center:
            return self.add("Surface", [loop], f" In Sphere {{{center[0]}}}")
        return self.add("Plane Surface", [loop])

    def boundary(self, shape: Shape) -> int:
        dimension = self.frame.scene.dimension
        faces = [self.face(corners, shape) for corners in shape.faces]
        for name, face in zip(shape.names, faces):
            if name:
                self.groups[dimension - 1, name].append(abs(face))
        if dimension == 3:
            return self.add("Surface Loop", faces)

        # Gmsh wants the curves of a loop head to tail.
        chain, rest = [(faces[0], shape.faces[0][1])], list(zip(faces, shape.faces))[1:]
        while rest:
            i, end = next((i, end) for i, (_, ends) in enumerate(rest) for end in (0, 1)
                          if (ends[end] == chain[-1][1]).all())
            face, ends = rest.pop(i)
            chain.append((-face if end else face, ends[1 - end]))
        return self.add("Curve Loop", [face for face, _ in chain])

    def region(self, name: str, shapes: Sequence[Shape]) -> None:
        dimension = self.frame.scene.dimension
        self.groups[dimension, name].append(self.add(
            "Plane Surface" if dimension == 2 else "Volume", list(map(self.boundary, shapes))))

    def text(self) -> str:
        kinds = ("Point", "Curve", "Surface", "Volume")
        return "".join(
            [f"{kind}({tag}) = {text};\n" for (kind, text), tag in self.tags.items()]
            + [f'Physical {kinds[dimension]}("{name}") = {{{listed(tags)}}};\n'
               for (dimension, name), tags in self.groups.items()])


def write_mesh(dice: Dice, frame: Frame, folder: Path) -> int:
    """Mesh the fluid, or the bodies' surfaces. Returns the order of the elements."""
    scene = frame.scene
    geometry = Geometry(frame, dice.uniform(*((0.08, 0.5), (0.4, 0.8))[scene.dimension - 2]))
    if scene.route == "surfaces":
        dimension, order = scene.dimension - 1, 4 if scene.bodies[0].is_round else 1
        for body in scene.bodies:
            geometry.boundary(body)
    else:
        dimension, order = scene.dimension, dice.choice((1, 1, 2, 2, 3))
        for i, shapes in enumerate(scene.regions):
            geometry.region(f"medium{i}", shapes)
    is_rectangle = scene.lower.tolist() == [0, 0] and scene.regions[0][0].names[0] == "side0"
    options = "Mesh.RecombineAll = 1;\n" if is_rectangle and dice.chance(0.4) else ""
    (folder / "mesh.geo").write_text(geometry.text() + f"Mesh.ElementOrder = {order};\n" + options)
    subprocess.run(["gmsh", f"-{dimension}", "mesh.geo", "-format",
                    dice.choice(("msh41", "msh41", "msh22"))],
                   cwd=folder, check=True, capture_output=True, timeout=60)
    return order


def squared_distance(center: Array) -> str:
    return " + ".join(f"({axis} - ({x}))^2" for axis, x in zip("xyz", center))


def medium_parameters(frame: Frame) -> dict[str, object]:
    scene, substances = frame.scene, frame.substances()
    if scene.route == "mesh" and scene.media:
        return {"Medium/Materials": "; ".join(f"medium{i}: {listed(substance)}"
                                              for i, substance in enumerate(substances))}
    coordinate = (f"sqrt({squared_distance(frame.shift)})" if scene.media_are_round
                  else "xyz"[scene.dimension - 1])
    parameters: dict[str, object] = {}
    for name, (outside, *values) in zip(("Wave speed", "Density", "Absorption"), zip(*substances)):
        formula = str(outside)
        for bound, value in zip(frame.bounds(), values if any(values) else []):
            formula = f"{coordinate} < {bound} ? {value} : ({formula})"
        parameters[f"Medium/{name}"] = formula
    return parameters


def source_parameters(frame: Frame) -> dict[str, object]:
    scene = frame.scene

    def piston(center: Array, width: float) -> str:
        inside = " && ".join(f"abs({axis} - ({x})) < {width}" for axis, x in zip("xy", center[:-1]))
        return f"({inside} ? {(2 * width)**(1 - scene.dimension)} : 0)"

    def gaussian(center: Array, width: float) -> str:
        return (f"exp(-({squared_distance(center)})/{2 * width**2})"
                f"/{(2 * np.pi * width**2)**(scene.dimension / 2)}")

    def added(patches: Sequence[Patch], formula: Callable[[Array, float], str]) -> str:
        return " + ".join(f"{p.integral}*{formula(frame.place(p.center), frame.size * p.width)}"
                          for p in patches) + "; 0"

    if scene.source is not None:
        return {"Sources/Points": listed(frame.place(scene.source))}
    if scene.direction is not None:
        return {"Sources/Incident directions": listed(frame.turn @ scene.direction)}
    if scene.pistons:
        return {"Boundary/Sound hard data": added(scene.pistons, piston)}
    return {"Sources/Volume source": added(scene.volume_sources, gaussian)}


def region_parameters(frame: Frame) -> dict[str, object]:
    scene = frame.scene
    parameters: dict[str, object] = {}
    if scene.route == "mesh":
        parameters["Mesh/File"] = "mesh.msh"
    elif not scene.can_turn:
        parameters["Mesh/Lower corner"] = listed(frame.place(scene.lower))
        parameters["Mesh/Upper corner"] = listed(frame.place(scene.upper))
    if scene.route == "surfaces":
        parameters["Mesh/Surfaces"] = "body: mesh.msh"
        parameters["Mesh/Fluid"] = "outside" if OPEN in scene.walls.values() else "inside"

    lists: dict[str, list[str]] = defaultdict(list)
    for name, wall in scene.walls.items():
        if scene.route == "surfaces" and name in scene.bodies[0].names:
            name = f"body.{name}"
        elif scene.route != "mesh":
            name = name.removeprefix("side")
        if wall is None:
            lists["Open"] += [name] if scene.route == "mesh" else []
        elif wall in (HARD, SOFT):
            lists["Sound hard" if wall == HARD else "Sound soft"].append(name)
        else:
            parameters["Boundary/Impedance"] = f"{name}: {wall.real}, {wall.imag}"
    return parameters | {f"Boundary/{key}": listed(names) for key, names in lists.items() if names}


def write_parameters(frame: Frame, request: Request, path: Path) -> None:
    scene = frame.scene
    parameters = {"Dimension": scene.dimension, "Angular frequency": frame.omega,
                  "Accuracy": request.accuracy, "Discretization": request.method,
                  **region_parameters(frame), **medium_parameters(frame),
                  **source_parameters(frame), "Output/Formats": "none"}
    if len(request.probes):
        np.savetxt(path.with_name("probes.txt"), frame.place(request.probes))
        parameters["Output/Probe file"] = "probes.txt"
    if request.wants_lattice:
        parameters["Output/Formats"] = "npy"
        across = 100 if scene.dimension == 2 else 16
        parameters["Output/Samples per wavelength"] = min(2 * np.pi * across / scene.k, 10000)
    if scene.far_field:
        parameters["Output/Far field angles"] = 60 if scene.dimension == 2 else 12
    path.write_text("".join(f"set {key} = {value}\n" for key, value in parameters.items()))


def write_description(frame: Frame, request: Request, samples: Array, path: Path) -> None:
    """The input of by_hand.cc. It evaluates the samples without announcing them as probes."""
    def placed(points: Optional[Array]) -> Array:
        return [] if points is None else frame.place(np.atleast_2d(points)).tolist()

    scene = frame.scene
    walls = [{"id": int(name.removeprefix("side")), "admittance": [wall.real, wall.imag],
              "kind": {HARD: "hard", SOFT: "soft"}.get(wall, "impedance")}
             for name, wall in scene.walls.items() if wall is not None]
    path.write_text(json.dumps({
        "omega": frame.omega, "accuracy": request.accuracy,
        "method": request.method.removeprefix("auto"),
        "corners": placed([scene.lower, scene.upper]), "walls": walls,
        "substances": frame.substances(), "bounds": frame.bounds(),
        "centers": placed(0 * scene.lower if scene.media_are_round else None),
        "sources": placed(scene.source),
        "directions": [] if scene.direction is None else [scene.direction.tolist()],
        "probes": placed(request.probes), "samples": placed(samples)}))
