using System.Globalization;
using System.Text.RegularExpressions;

namespace Lnst.Formats;

/// <summary>Picks density and velocity among a file's grids, by the names that programs give them.</summary>
internal static partial class GridNames
{
    public static readonly string[] Density = ["density", "density_noise", "dens", "den", "smoke", "fog", "rho", "d"];
    public static readonly string[] Velocity = ["vel", "velocity", "v", "velocities", "u"];

    public static bool IsDensity(string name) => Density.Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The density's name among all the frames' grids: a usual one, else the only scalar grid's.</summary>
    public static string? ChooseDensity(IReadOnlyList<StoredGrid> grids)
    {
        List<string> names = [.. grids.Where(grid => grid.Components == 1).Select(grid => grid.Name).Distinct()];
        return Density.Append("x").Select(usual => names.Find(name => Same(name, usual))).FirstOrDefault(n => n != null)
            ?? (names.FindAll(name => !Component().IsMatch(name)) is [var only] ? only : null);
    }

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
        return name.Length == 0 && anyVector && vectors.Count == 1 ? [vectors[0]] : [];
    }

    public static string List(IEnumerable<StoredGrid> grids)
    {
        string[] names = [.. grids.Select(Describe).Distinct().Take(24)];
        return names.Length == 0 ? "It holds no grid." : $"It holds {string.Join(", ", names)}.";
    }

    private static string Describe(StoredGrid grid) => $"'{grid.Name}'" + grid switch
    {
        VdbGrid { HoldsPoints: true } => " (points, for the liquid graph)",
        { Components: > 1 } => " (vectors)",
        _ => "",
    };

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^(.*)\[([0-9]{1,6})\]$")]
    private static partial Regex Numbered();

    [GeneratedRegex("[._][xyzXYZ]$")]
    private static partial Regex Component();
}
