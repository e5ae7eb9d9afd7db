namespace Lnst.Formats;

/// <summary>What programs call their particles' attributes.</summary>
internal static class ParticleNames
{
    public static readonly string[] Ids =
        ["id", "ids", "pid", "idp", "particle_id", "particle_ids", "particleid", "globalids", "index"];

    public static readonly string[] Velocity = ["v", "velocity", "vel", .. Blenders, "velocities"];

    /// <summary>The velocities of a liquid, and of its spray, foam and bubbles.</summary>
    private static string[] Blenders => ["particles_velocity", "particles_velocity_secondary"];

    public static bool AreBlenders(PointCloud points) => Blenders.Any(name => points.Find(name) is not null);

    public static bool AreDualSphysics(PointCloud points) => points.Find("Idp") is not null;

    /// <summary>An attribute of whole numbers that all differ.</summary>
    public static string? PossibleIds(PointCloud points) => points.Attributes.FirstOrDefault(attribute =>
        attribute is { Components: 1, Values: int[] or long[] } && points.Count > 1
        && attribute.Values.AsLongs().Distinct().Count() == points.Count)?.Name;

    /// <summary>A vector that is no colour, normal or texture coordinate.</summary>
    public static string? PossibleVelocity(PointCloud points) => points.Attributes
        .Where(attribute => attribute is { Components: 3, Values: float[] })
        .Select(attribute => attribute.Name)
        .Except(["Cd", "color", "N", "normal", "normals", "uv", "rest"], StringComparer.OrdinalIgnoreCase)
        .OrderBy(name => !name.Contains("vel", StringComparison.OrdinalIgnoreCase))
        .FirstOrDefault();
}
