using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace Lnst.Formats;

/// <summary>Writes a grid, given as a plane for each component, as the array "x" of a compressed archive.</summary>
internal static class NpzWriter
{
    /// <summary>Writes all of <paramref name="domain"/>, with zeros outside <paramref name="region"/>.</summary>
    public static void Write(
        Stream stream, IEnumerable<int> shape, Box domain, Region region, ReadOnlySpan<float> values)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        ZipArchiveEntry entry = archive.CreateEntry("x.npy", CompressionLevel.Fastest);

        // The same values give the same bytes.
        entry.LastWriteTime = new DateTime(1980, 1, 1, 12, 0, 0);
        using Stream array = entry.Open();
        array.Write(Header(shape));

        int components = region.Count == 0 ? 1 : (int)(values.Length / region.Count);
        float[] slice = new float[domain.Size.X * domain.Size.Y];
        float[] interleaved = components == 1 ? slice : new float[components * slice.Length];
        for (int z = domain.Min.Z; z < domain.Max.Z; z++)
        {
            var layer = new Box(domain.Min with { Z = z }, domain.Size with { Z = 1 });
            for (int component = 0; component < components; component++)
            {
                Array.Clear(slice);
                Voxels.Copy(values[(component * (int)region.Count)..], region, slice, layer);
                for (int i = 0; i < slice.Length && components > 1; i++)
                    interleaved[components * i + component] = slice[i];
            }
            array.Write(MemoryMarshal.AsBytes(interleaved.AsSpan()));
        }
    }

    private static byte[] Header(IEnumerable<int> shape)
    {
        string text = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}), }}";
        int length = (10 + text.Length + 64) / 64 * 64 - 10;
        byte[] padded = Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)length, (byte)(length >> 8), .. padded];
    }
}
