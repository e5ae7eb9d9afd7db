using System.Security.Cryptography;
using System.Text;

namespace Lnst.Graph;

/// <summary>Hashes named values, in any order, into a key that means the same in every process.</summary>
internal static class KeyHash
{
    public static string Of(IEnumerable<(string Name, object Value)> parts)
    {
        var text = new StringBuilder();
        foreach ((string name, object value) in parts.OrderBy(part => part.Name, StringComparer.Ordinal))
        {
            // With their lengths, so that no two lists of parts spell the same text.
            foreach (string word in new[] { name, NodeParameter.Spell(value) })
                text.Append(word.Length).Append(':').Append(word);
        }

        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString())));
    }
}
