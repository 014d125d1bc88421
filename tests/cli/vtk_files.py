"""Reads what mldpm-post --vtk wrote, with VTK itself."""
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest


def read_grid(path):
    complaints = []
    reader = pytest.importorskip("vtkmodules.vtkIOXML").vtkXMLUnstructuredGridReader()
    vtk_to_numpy = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    for event in ["ErrorEvent", "WarningEvent"]:
        reader.AddObserver(event, lambda *_: complaints.append(path))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints
    grid = reader.GetOutput()
    arrays = {data.GetArrayName(k): vtk_to_numpy(data.GetArray(k))
              for data in [grid.GetPointData(), grid.GetCellData(), grid.GetFieldData()]
              for k in range(data.GetNumberOfArrays())}
    count = grid.GetNumberOfCells()
    if not count:
        return SimpleNamespace(cells=[], **arrays)
    return SimpleNamespace(points=vtk_to_numpy(grid.GetPoints().GetData()),
                           cells=vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(count, -1),
                           types=set(vtk_to_numpy(grid.GetCellTypesArray())), **arrays)


def listed(folder, part):
    """The index's file names by time."""
    return {float(entry.get("timestep")): entry.get("file")
            for entry in ElementTree.parse(f"{folder}/{part}.pvd").iter("DataSet")}


def grids(folder, part):
    return [read_grid(Path(folder, name)) for name in listed(folder, part).values()]
