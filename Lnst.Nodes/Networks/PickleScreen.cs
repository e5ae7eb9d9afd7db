using System.Text;

namespace Lnst.Nodes.Networks;

/// <summary>
/// A pickle is a program. This reads one without running it, and passes only a dictionary of tensors: opcodes that
/// build plain data, and the few names that such a dictionary calls.
/// </summary>
internal static class PickleScreen
{
    private static readonly HashSet<string> Names =
    [
        "collections.OrderedDict",
        "torch._utils._rebuild_tensor_v2",
        "torch.FloatStorage",
        "torch.HalfStorage",
        "torch.BFloat16Storage",
        "torch.DoubleStorage",
        "torch.LongStorage",
    ];

    /// <summary>The strings in a pickle of protocol 2, which torch.save writes. The keys are among them.</summary>
    /// <exception cref="InvalidDataException">The pickle would do more than build a dictionary of tensors.</exception>
    public static HashSet<string> Strings(byte[] pickle)
    {
        using var reader = new BinaryReader(new MemoryStream(pickle));
        byte[] Take(long count) => count <= pickle.Length - reader.BaseStream.Position
            ? reader.ReadBytes((int)count)
            : throw new EndOfStreamException();
        HashSet<string> strings = [];
        for (char opcode; (opcode = (char)reader.ReadByte()) != '.';)
        {
            if (opcode == 'X')
            {
                strings.Add(Encoding.UTF8.GetString(Take(reader.ReadUInt32())));
            }
            else if (opcode == 'c')
            {
                string name = $"{Line(reader)}.{Line(reader)}";
                if (!Names.Contains(name))
                    throw Refusal($"calls {name}");
            }
            else
            {
                Take(OperandSize(opcode, reader));
            }
        }

        return strings;
    }

    private static int OperandSize(char opcode, BinaryReader reader) => opcode switch
    {
        // Marks, containers, constants, storages, and calls of what is already on the stack.
        '(' or ')' or ']' or '}' or 't' or '\x85' or '\x86' or '\x87' or 'a' or 'e' or 's' or 'u' => 0,
        'N' or '\x88' or '\x89' or 'Q' or 'R' or 'b' => 0,

        // The protocol, the memo, and numbers.
        '\x80' or 'q' or 'h' or 'K' => 1,
        'M' => 2,
        'r' or 'j' or 'J' => 4,
        'G' => 8,
        '\x8a' => reader.ReadByte(),
        _ => throw Refusal($"has the opcode 0x{(int)opcode:x2}"),
    };

    private static string Line(BinaryReader reader)
    {
        var line = new StringBuilder();
        for (char next; (next = (char)reader.ReadByte()) != '\n';)
            line.Append(next is < ' ' or > '~' ? '?' : next);
        return line.ToString();
    }

    private static InvalidDataException Refusal(string what) =>
        new($"its pickle {what}, so it holds more than weights and is not opened. {TorchvisionFile.Remedy}");
}
