using System.Text;

namespace Lnst.Formats;

/// <summary>Formats that are brought as caches but not read, and how to convert each.</summary>
internal static class ForeignFormats
{
    private const string Export =
        "Export smoke as OpenVDB, or particles as bgeo or PLY, from the program that made it.";

    private const string ThroughHoudini =
        "Import it into Houdini, unpack it, and save a .vdb of smoke or a .bgeo of particles for each frame.";

    private const string ThroughPython = "Load it in Python, and save a file for each frame with numpy.save.";

    private static readonly Format[] Known =
    [
        new("NanoVDB", ["NanoVDB"], [".nvdb"], "Convert each frame with `nanovdb_convert IN.nvdb OUT.vdb`."),
        new("Alembic", ["Ogawa"], [".abc"], ThroughHoudini),
        new("USD", ["PXR-USDC", "#usda"], [".usd", ".usda", ".usdc"],
            "A USD volume refers to .vdb files, so give those. Convert points to a .bgeo or .ply for each frame."),
        new("a FLIP Fluids cache", [], [".ffp3", ".wwp"],
            "Show the particles in Blender, and export them as a .ply for each frame."),
        new("a mesh", [], [".bobj", ".obj", ".stl", ".fbx"],
            "Give the simulation's particles or volumes, or export the vertices as a .ply for each frame."),
        new("a Blender point cache", ["BPHYSICS"], [".bphys"],
            "Bake smoke as OpenVDB, or export the particles as a .ply for each frame."),
        new("a Blender scene", ["BLENDER"], [".blend"], "Bake the fluid, and give the domain's cache folder."),
        new("a Houdini scene or simulation state", [], [".hip", ".hipnc", ".hiplc", ".sim", ".simdata"],
            "Save the frames from a File Cache node, as .vdb for smoke or .bgeo.sc for particles."),
        new("DualSPHysics data", ["#FileJBD"], [".bi4"], "Convert it with PartVTK, and give the .vtk files."),
        new("Field3D", [], [".f3d"], Export),
        new("a FumeFX cache", [], [".fxd"], Export),
        new("a Phoenix cache", [], [".aur"], Export),
        new("a Bifrost cache", [], [".bif", ".bob"], Export),
        new("a Maya cache", [], [".mc", ".mcx", ".pdc"], Export),
        new("a RealFlow cache", ["\u00da\u00ba\u00fa\0"], [".rpc"], Export),
        new("Krakatoa PRT", ["\u00c0PRT"], [".prt"], Export),
        new("HDF5", ["\u0089HDF"], [".h5", ".hdf5", ".h5part"], ThroughPython),
        new("NetCDF", ["CDF\u0001", "CDF\u0002"], [".nc"], ThroughPython),
        new("NRRD", ["NRRD000"], [".nrrd"], ThroughPython),
        new("a MATLAB file", ["MATLAB "], [], ThroughPython),
        new("a Mitsuba volume", ["VOL\u0003"], [], ThroughPython),
        new("a table of text", [], [".csv"], ThroughPython),
    ];

    /// <summary>
    /// The refusal for a file that none of the readers knows, or null if it is of no known format. The extension
    /// goes first, since Field3D and older Alembic files are HDF5 inside.
    /// </summary>
    public static string? Describe(string path, ReadOnlySpan<byte> head)
    {
        string start = Encoding.Latin1.GetString(head);
        string name = path.ToLowerInvariant();
        string extension = Path.GetExtension(name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name);
        Format? format = Array.Find(Known, one => one.Extensions.Contains(extension))
            ?? Array.Find(Known, one => one.Magics.Any(magic => start.StartsWith(magic, StringComparison.Ordinal)));
        return format is null ? null : $"it is {format.Name}, which Lnst does not read. {format.Remedy}";
    }

    private sealed record Format(string Name, string[] Magics, string[] Extensions, string Remedy);
}
