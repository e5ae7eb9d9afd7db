namespace Lnst.Nodes;

/// <summary>What a <see cref="Wedge"/> made.</summary>
/// <param name="Sheet">The absolute path of the labelled picture.</param>
/// <param name="Tiles">Row by row.</param>
/// <param name="Report">Of the one run that made them all.</param>
public sealed record WedgeResult(string Sheet, IReadOnlyList<WedgeTile> Tiles, RunReport Report);

/// <summary>One combination of a <see cref="Wedge"/>'s values.</summary>
/// <param name="Number">From 1, as in its label.</param>
/// <param name="Values">The value of each varied name, as it was given.</param>
/// <param name="Settings">All that makes the graph this tile's, as <c>NAME=VALUE</c> with absolute paths.</param>
/// <param name="Frame">The frame that it shows, which is its last.</param>
/// <param name="Preview">The absolute path of that frame's own file.</param>
/// <param name="Area">Its pixels on the sheet, from the top left, without the label.</param>
public sealed record WedgeTile(
    int Number,
    IReadOnlyDictionary<string, string> Values,
    IReadOnlyList<string> Settings,
    int Frame,
    string Preview,
    System.Drawing.Rectangle Area);
