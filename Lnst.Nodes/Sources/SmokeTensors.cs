namespace Lnst.Nodes.Sources;

/// <summary>Turns a frame's plain arrays into tensors.</summary>
internal static class SmokeTensors
{
    /// <summary>As far as a frame's box reaches beyond its smoke.</summary>
    private const int Layers = 4;

    public static Tensor DensityOn(this SmokeFrame frame, Device device) =>
        Layout.Upload<float>(frame.Density, device, frame.Box.Shape());

    /// <summary>[3,z,y,x] in stored units, extrapolated into the air where the file has none.</summary>
    public static Tensor? VelocityOn(this SmokeFrame frame, Device device)
    {
        if (frame.Velocity is null)
            return null;
        Tensor velocity = Layout.Upload<float>(frame.Velocity, CPU, [3, .. frame.Box.Shape()]);
        if (frame.VelocityKnown is not null)
            Extrapolate(velocity.Span<float>(), frame.VelocityKnown, frame.Box.Size);
        return velocity.to(device);
    }

    /// <summary>Gives each unknown cell the mean of its known neighbours, one layer of cells after another.</summary>
    internal static void Extrapolate(Span<float> velocity, bool[] known, Int3 size)
    {
        int count = known.Length;
        known = [.. known];
        var filled = new List<int>();
        Span<int> donors = stackalloc int[6];
        for (int layer = 0; layer < Layers; layer++)
        {
            for (int cell = 0, z = 0; z < size.Z; z++)
            {
                for (int y = 0; y < size.Y; y++)
                {
                    for (int x = 0; x < size.X; x++, cell++)
                    {
                        int found = known[cell] ? 0 : KnownNeighbours(known, cell, new Int3(x, y, z), size, donors);
                        if (found == 0)
                            continue;
                        for (int offset = 0; offset < 3 * count; offset += count)
                        {
                            float sum = 0;
                            foreach (int donor in donors[..found])
                                sum += velocity[offset + donor];
                            velocity[offset + cell] = sum / found;
                        }

                        filled.Add(cell);
                    }
                }
            }

            foreach (int cell in filled)
                known[cell] = true;
            filled.Clear();
        }
    }

    private static int KnownNeighbours(bool[] known, int cell, Int3 at, Int3 size, Span<int> donors)
    {
        int found = 0;
        for (int axis = 0, stride = 1; axis < 3; stride *= size[axis++])
        {
            if (at[axis] > 0 && known[cell - stride])
                donors[found++] = cell - stride;
            if (at[axis] < size[axis] - 1 && known[cell + stride])
                donors[found++] = cell + stride;
        }

        return found;
    }
}
