namespace Lnst.Formats.Tests;

/// <summary>The same two particles in each text format.</summary>
internal static class TextSamples
{
    public static readonly float[] Positions = [0.5f, 1.25f, -2, 3, 0.04f, 5];
    public static readonly float[] Velocity = [1.5f, 0, 0, 0, -2.5f, 0];
    public static readonly long[] Ids = [7, 9];

    public static readonly Dictionary<string, string> ByExtension = new()
    {
        ["ply"] = """
            ply
            format ascii 1.0
            comment café
            element vertex 2
            property float x
            property float y
            property float z
            property int id
            property list uchar int neighbours
            property float vx
            property float vy
            property float vz
            end_header
            0.5 1.25 -2 7 1 1 1.5 0 0
            3 4e-2 5 9 0 0 -2.5 0

            """,
        ["vtk"] = """
            # vtk DataFile Version 3.0
            café
            ASCII
            DATASET POLYDATA
            FIELD FieldData 1
            TIME 1 1 double
            0.1
            POINTS 2 float
            0.5 1.25 -2 3 4e-2 5
            VERTICES 2 4
            1 0 1 1
            CELL_DATA 2
            SCALARS id int
            LOOKUP_TABLE default
            0 0
            POINT_DATA 2
            SCALARS id int 1
            LOOKUP_TABLE default
            7 9
            VECTORS velocity float
            1.5 0 0 0 -2.5 0

            """,
        ["vtp"] = """
            <?xml version="1.0" encoding="utf-8"?>
            <!-- café -->
            <VTKFile type="PolyData"><PolyData>
              <Piece NumberOfPoints="1">
                <Points><DataArray type="Float32" NumberOfComponents="3">0.5 1.25 -2</DataArray></Points>
                <PointData>
                  <DataArray type="Int32" Name="id" format="binary">BAAAAA==BwAAAA==</DataArray>
                  <DataArray type="Float64" Name="v" NumberOfComponents="3" format="ascii">1.5 0 0</DataArray>
                </PointData>
              </Piece>
              <Piece NumberOfPoints="1">
                <Points><DataArray type="Float32" NumberOfComponents="3">3 4e-2 5</DataArray></Points>
                <PointData>
                  <DataArray type="Int32" Name="id" format="ascii">9</DataArray>
                  <DataArray type="Float64" Name="v" NumberOfComponents="3" format="ascii">0 -2.5 0</DataArray>
                </PointData>
              </Piece>
            </PolyData></VTKFile>

            """,
        ["classic.geo"] = """
            PGEOMETRY V5
            NPoints 2 NPrims 0
            NPointGroups 0 NPrimGroups 0
            NPointAttrib 3 NVertexAttrib 0 NPrimAttrib 0 NAttrib 0
            PointAttrib
            v 3 vector 0 0 0
            id 1 int 0
            name 1 index 2 plain "café au lait"
            0.5 1.25 -2 1 (1.5 0 0 7 1)
            3 4e-2 5 1 (0 -2.5 0 9 0)
            beginExtra
            endExtra

            """,
        ["geo"] = """
            ["fileversion", "20.5.278", "pointcount", 2, "info", {"artist": "café"},
             "attributes", ["pointattributes", [
              [["type", "numeric", "name", "P"],
               ["values", ["size", 3, "storage", "fpreal32", "tuples", [[0.5, 1.25, -2], [3, 4e-2, 5]]]]],
              [["type", "numeric", "name", "id"], ["values", ["size", 1, "storage", "int64", "arrays", [[7, 9]]]]],
              [["type", "arraydata", "name", "neighbours"], []],
              [["type", "numeric", "name", "v"],
               ["values", ["size", 3, "storage", "fpreal32", "pagesize", 1024, "packing", [2, 1],
                 "constantpageflags", [[], [true]], "rawpagedata", [1.5, 0, 0, -2.5, 0]]]]]]]

            """,
    };
}
