using System.Text.Json;
using MessagePack;

namespace Lnst.Graph;

/// <summary>The <c>.lnstb</c> form: the same tree as MessagePack maps, arrays and scalars.</summary>
internal static class GraphBinary
{
    private static readonly MessagePackSerializerOptions Options =
        MessagePackSerializerOptions.Standard.WithSecurity(MessagePackSecurity.UntrustedData);

    public static JsonElement Read(byte[] bytes, string file)
    {
        try
        {
            object? tree = MessagePackSerializer.Deserialize<object>(bytes, Options, out int read);
            if (read == bytes.Length)
                return JsonSerializer.SerializeToElement(tree);
        }
        catch (Exception failure) when (
            failure is MessagePackSerializationException or JsonException
                or NotSupportedException or ArgumentException)
        {
            throw Damaged(file);
        }

        throw Damaged(file);
    }

    // Going through the writer drops comments and trailing commas, which MessagePack's JSON reader refuses.
    public static byte[] Write(JsonElement root) =>
        MessagePackSerializer.ConvertFromJson(JsonSerializer.Serialize(root), Options);

    private static GraphException Damaged(string file) =>
        new(file, "it is damaged, or not MessagePack. Copy it again; if it is text, rename it to .lnst.");
}
