namespace Lnst.Formats;

/// <summary>
/// A file that throws where a read passes its end. stb would take the rest for zeros, and LibTiff would do without
/// the tags that lie there.
/// </summary>
internal sealed class StrictStream(byte[] file) : MemoryStream(file, writable: false)
{
    public override int ReadByte() => base.ReadByte() is >= 0 and int next ? next : throw new EndOfStreamException();

    public override int Read(byte[] buffer, int offset, int count) =>
        base.Read(buffer, offset, count) == count ? count : throw new EndOfStreamException();
}
