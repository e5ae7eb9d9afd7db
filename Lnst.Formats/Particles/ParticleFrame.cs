namespace Lnst.Formats;

/// <summary>What a particle cache's files may leave unsaid. The defaults detect everything.</summary>
public sealed record ParticleOptions
{
    /// <summary>The world axis that points up.</summary>
    public UpAxis Up { get; init; }

    /// <summary>The attribute that identifies a particle from frame to frame.</summary>
    public string IdAttribute { get; init; } = "";

    /// <summary>The attribute that holds velocity.</summary>
    public string VelocityAttribute { get; init; } = "";

    /// <summary>Whether to read only the file that is given, and not its sequence.</summary>
    public bool SingleFile { get; init; }

    /// <summary>Whether to find a frame's <see cref="ParticleFrame.Depths"/>.</summary>
    public bool FindDepths { get; init; }

    /// <summary>Words a setting that a note or an error advises, such as "up=z", as the user would give it.</summary>
    public Func<string, string> Hint { get; init; } = setting => setting;
}

/// <summary>One frame of particles.</summary>
public sealed record ParticleFrame
{
    /// <summary>Finite positions in the world, with the file's attributes as stored.</summary>
    public required PointCloud Points { get; init; }

    /// <summary>The file's ids. Null when it has none, or when they repeat.</summary>
    public long[]? Ids { get; init; }

    /// <summary>x, y, z interleaved, finite, in world units per second. Null when the file has none.</summary>
    public float[]? Velocity { get; init; }

    /// <summary>What was wrong with the frame and has been worked around.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// Particles that stand for the depths of a Blender liquid, where its cache keeps none. They have negative ids and
    /// no attributes. Null if there are no such depths, or they were not asked for.
    /// </summary>
    public ParticleFrame? Depths { get; init; }

    /// <summary>
    /// The frame with its <see cref="Depths"/> after its own particles, at rest and with attributes of 0.
    /// </summary>
    public ParticleFrame WithDepths()
    {
        if (Depths is not { Points: var deep })
            return this;
        Array Padded(Array values, int components)
        {
            var padded = Array.CreateInstanceFromArrayType(values.GetType(), values.Length + components * deep.Count);
            if (padded is string[] texts)
                Array.Fill(texts, "");
            values.CopyTo(padded, 0);
            return padded;
        }

        return this with
        {
            Points = new PointCloud(
                [.. Points.Positions, .. deep.Positions],
                [.. Points.Attributes.Select(each => each with { Values = Padded(each.Values, each.Components) })]),
            Ids = Ids is null ? null : [.. Ids, .. Depths.Ids!],
            Velocity = Velocity is null ? null : (float[])Padded(Velocity, 3),
            Depths = null,
        };
    }
}
