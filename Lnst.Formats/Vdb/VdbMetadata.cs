using System.Runtime.InteropServices;
using System.Text;

namespace Lnst.Formats;

/// <summary>Named, typed values. They stay as bytes, so that types we do not know survive a copy.</summary>
internal sealed class VdbMetadata
{
    private readonly SortedDictionary<string, (string Type, byte[] Value)> entries = new(StringComparer.Ordinal);

    public bool IsEmberGens => entries.ContainsKey("embergen_version");

    public static VdbMetadata ForGrid(string name, string gridClass)
    {
        var metadata = new VdbMetadata();
        metadata.Set("name", name);
        metadata.Set("class", gridClass);
        return metadata;
    }

    public static VdbMetadata Read(ByteReader reader)
    {
        var metadata = new VdbMetadata();
        for (int left = reader.Claim(reader.Int32(), 12, "metadata entries"); left > 0; left--)
        {
            string name = reader.VdbString(), type = reader.VdbString();
            int size = reader.Int32();

            // An index for lazy loading: large, and optional for every reader.
            if (type == "__delayedload")
                reader.Skip(size);
            else
                metadata.entries[name] = (type, reader.Take(size).ToArray());
        }
        return metadata;
    }

    public string? Text(string name) => Find(name, "string") is { } bytes ? Encoding.UTF8.GetString(bytes) : null;

    public bool? Flag(string name) => Find(name, "bool") is [var value] ? value != 0 : null;

    public long? Count(string name) =>
        Find(name, "int64") is { Length: 8 } bytes ? BitConverter.ToInt64(bytes) : null;

    /// <summary>The box from the entry NAME_min to the entry NAME_max, which is its last voxel.</summary>
    public Box? Bounds(string name) => (Index(name + "_min"), Index(name + "_max")) switch
    {
        ({ } min, { } max) when min.IsWithin(Int3.Limit) && max.IsWithin(Int3.Limit) =>
            Box.Between(min, max + new Int3(1)),
        (not null, not null) => default(Box),
        _ => null,
    };

    public Int3? Index(string name) =>
        Find(name, "vec3i") is { Length: 12 } bytes ? MemoryMarshal.Read<Int3>(bytes) : null;

    public void Set(string name, string value) => entries[name] = ("string", Encoding.UTF8.GetBytes(value));

    public void Set(string name, bool value) => entries[name] = ("bool", [value ? (byte)1 : (byte)0]);

    public void Set(string name, long value) => entries[name] = ("int64", BitConverter.GetBytes(value));

    public void Set(string name, Int3 value) =>
        entries[name] = ("vec3i", MemoryMarshal.AsBytes(new ReadOnlySpan<Int3>(in value)).ToArray());

    public void Set(string name, Box bounds)
    {
        Set(name + "_min", bounds.IsEmpty ? new Int3(int.MaxValue) : bounds.Min);
        Set(name + "_max", bounds.IsEmpty ? new Int3(int.MinValue) : bounds.Max - new Int3(1));
    }

    public VdbMetadata Clone()
    {
        var clone = new VdbMetadata();
        foreach (var (name, entry) in entries)
            clone.entries[name] = entry;
        return clone;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(entries.Count);
        foreach (var (name, (type, value)) in entries)
        {
            writer.WriteVdbString(name);
            writer.WriteVdbString(type);
            writer.Write(value.Length);
            writer.Write(value);
        }
    }

    private byte[]? Find(string name, string type) =>
        entries.TryGetValue(name, out var entry) && entry.Type == type ? entry.Value : null;
}
