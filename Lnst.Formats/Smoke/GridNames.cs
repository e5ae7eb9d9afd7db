using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>Picks density and velocity among a file's grids, by the names that programs give them.</summary>
internal static partial class GridNames
{
    public static readonly string[] Velocity = ["vel", "velocity", "v", "velocities", "u"];

    /// <summary>Blender's, Houdini's and EmberGen's names.</summary>
    public static readonly string[] Flame = ["flame_noise", "flame", "flames"];

    private static readonly string[] Fire = [.. Flame, "heat", "burn", "temperature", "fuel"];
    private static readonly string[] Colour = ["Cd", "color", "colour", "rgb", "albedo"];

    /// <summary>The density's name among all the frames' grids: a usual one, else the only scalar grid's.</summary>
    public static string? ChooseDensity(IReadOnlyList<StoredGrid> grids)
    {
        List<string> names = [.. grids.Where(grid => grid.Components == 1).Select(grid => grid.Name).Distinct()];
        return DensityNames.All.Append("x").Select(usual => names.Find(name => Same(name, usual)))
            .FirstOrDefault(n => n != null)
            ?? (names.FindAll(name => !Component().IsMatch(name)) is [var only] ? only : null);
    }

    /// <summary>As <see cref="ChooseDensity"/>, for a fire that need not have any.</summary>
    public static string? ChooseDensityOfFire(IReadOnlyList<StoredGrid> grids)
    {
        List<StoredGrid> rest = [.. grids.Where(grid => !Fire.Contains(grid.Name, StringComparer.OrdinalIgnoreCase))];
        return Scalars(rest).Any() ? ChooseDensity(rest) : DensityNames.All[0];
    }

    /// <summary>
    /// The flame's name. Before Houdini 18, heat was the visible flame and burn its source. Elsewhere heat is the
    /// temperature, so it counts only in Houdini's files or beside a grid of that name.
    /// </summary>
    public static string? ChooseFlame(IReadOnlyList<StoredGrid> grids)
    {
        bool olderPyro = grids.Any(grid => grid is VdbGrid { IsHoudinis: true } or { Name: "temperature" or "burn" });
        return Flame.Concat(olderPyro ? ["heat", "burn"] : [])
            .Select(name => FindScalar(grids, name)?.Name).FirstOrDefault(name => name is not null);
    }

    public static bool IsComponent(string name) => Component().IsMatch(name);

    /// <summary>The scalar grid called "name", or "name[n]" for the n-th of several, counting from 0.</summary>
    public static StoredGrid? FindScalar(IReadOnlyList<StoredGrid> grids, string name)
    {
        List<StoredGrid> scalars = [.. grids.Where(grid => grid.Components == 1)];
        return scalars.Find(grid => grid.Name == name)
            ?? scalars.Find(grid => Same(grid.Name, name))
            ?? (Numbered().Match(name) is { Success: true, Groups: var parts }
                ? scalars.Where(grid => Same(grid.Name, parts[1].Value))
                    .ElementAtOrDefault(int.Parse(parts[2].Value, CultureInfo.InvariantCulture))
                : null);
    }

    /// <summary>One vector grid, or a scalar grid for each axis, or nothing.</summary>
    /// <param name="grids">One file's grids.</param>
    /// <param name="name">The user's choice, or empty.</param>
    /// <param name="anyVector">Whether the file is known to hold velocity, so that a lone vector grid will do.</param>
    public static StoredGrid[] FindVelocity(IReadOnlyList<StoredGrid> grids, string name, bool anyVector)
    {
        List<StoredGrid> vectors = [.. grids.Where(grid => grid.Components is 2 or 3)];
        foreach (string stem in name.Length > 0 ? [name] : Velocity)
        {
            if (vectors.Find(grid => Same(grid.Name, stem)) is { } vector)
                return [vector];
            foreach (string joint in (string[])[".", "_", ""])
            {
                StoredGrid?[] parts = [.. "xyz".Select(axis => FindScalar(grids, stem + joint + axis))];
                if (parts is [not null, not null, _])
                    return [.. parts.OfType<StoredGrid>()];
            }
        }
        bool IsLikely(string own) => own.Length == 0 || own.Contains("vel", StringComparison.OrdinalIgnoreCase);
        return name.Length == 0 && vectors.DistinctBy(grid => grid.Name).ToList() is [var only]
            && (anyVector || IsLikely(only.Name)) ? [only] : [];
    }

    /// <summary>The names of the vectors, whole or in parts, that could be a velocity.</summary>
    public static IEnumerable<string> Vectors(IReadOnlyList<StoredGrid> grids) => grids
        .Select(grid => grid.Components == 1 ? Component().Replace(grid.Name, "") : grid.Name).Distinct()
        .Where(name => name.Length > 0 && FindVelocity(grids, name, anyVector: false).Length > 0)
        .Except(Colour, StringComparer.OrdinalIgnoreCase);

    /// <summary>The names of the scalars that could be stylized, flames first. Blender's shadow is no fluid.</summary>
    public static IEnumerable<string> Scalars(IEnumerable<StoredGrid> grids) => grids
        .Where(grid => grid is { Components: 1, Name: not ("" or "shadow") } && !Component().IsMatch(grid.Name))
        .Select(grid => grid.Name).Distinct()
        .OrderBy(name => !Flame.Contains(name, StringComparer.OrdinalIgnoreCase));

    /// <summary>Blender's .uni fields get the names in its VDB caches, which its shaders look for.</summary>
    public static string InVdb(StoredGrid grid) => grid switch
    {
        UniGrid { Name: "vel" } => "velocity",
        UniGrid { Name: "heat" } => "temperature",
        _ => grid.Name,
    };

    /// <summary>
    /// The name for a grid's stylization: its own, except that Blender renders its noise as the density, and that an
    /// array's key says little unless the user picked the array by it.
    /// </summary>
    public static string OfResult(StoredGrid grid, bool picked) =>
        grid.Name is "" or "density_noise" || (grid is DenseGrid && (!picked || DensityNames.Contains(grid.Name)))
            ? "density"
            : InVdb(grid);

    public static string List(IEnumerable<StoredGrid> grids)
    {
        string[] names = [.. grids.Select(Describe).Distinct().Take(24)];
        return names.Length == 0 ? "It holds no grid." : $"It holds {string.Join(", ", names)}.";
    }

    private static string Describe(StoredGrid grid) => $"'{grid.Name}'" + grid switch
    {
        VdbGrid { HoldsPoints: true } => " (points, for the liquid graph)",
        NpyGrid { Components: > 1, Shape: var shape } =>
            $" (vectors of shape ({string.Join(", ", shape)}); frames of particles need a file each)",
        { Components: > 1 } => " (vectors)",
        _ => "",
    };

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^(.*)\[([0-9]{1,6})\]$")]
    private static partial Regex Numbered();

    [GeneratedRegex("[._][xyzXYZ]$")]
    private static partial Regex Component();
}
