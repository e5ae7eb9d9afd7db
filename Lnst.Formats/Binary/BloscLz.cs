namespace Lnst.Formats;

/// <summary>
/// Blosc's own codec. A token's top three bits are 0 for a run of literals, else a match's length; its low five
/// bits are the run's length, or the high bits of the match's distance.
/// </summary>
internal static class BloscLz
{
    private const int FarDistance = 8191;

    /// <summary>Returns the number of bytes unpacked, or -1 for damaged input.</summary>
    public static int Decode(ReadOnlySpan<byte> packed, Span<byte> target)
    {
        int read = 0, written = 0;
        while (read < packed.Length)
        {
            int token = read == 0 ? packed[read++] & 31 : packed[read++];
            if (token < 32)
            {
                int run = token + 1;
                if (run > packed.Length - read || !packed.Slice(read, run).TryCopyTo(target[written..]))
                    return -1;
                (read, written) = (read + run, written + run);
                continue;
            }

            long length = (token >> 5) + 2;
            for (bool more = token >> 5 == 7; more && read < packed.Length; read++)
                (length, more) = (length + packed[read], packed[read] == 255);
            if (read == packed.Length)
                return -1;
            int distance = (token & 31) << 8 | packed[read++];
            if (distance == FarDistance)
            {
                if (packed.Length - read < 2)
                    return -1;
                distance += packed[read++] << 8 | packed[read++];
            }
            if (distance >= written || length > target.Length - written)
                return -1;

            // A match may overlap its own output, so it is copied byte by byte.
            for (; length > 0; length--, written++)
                target[written] = target[written - distance - 1];
        }
        return written;
    }
}
