namespace Lnst.Cli.Tests;

/// <summary>A graph that simulates, renders and exports three frames of a very small plume.</summary>
internal static class TinyGraph
{
    public const string Name = "tiny.lnst";

    private const string Text = """
        {
          "version": 1,
          "parameters": { "length": { "targets": ["sim.length"], "help": "How many frames." } },
          "nodes": {
            "sim": { "type": "smoke-simulation", "parameters": { "resolution": 32, "length": 3, "preroll": 10 } },
            "load": { "type": "load-simulation", "inputs": { "fallback": "sim" } },
            "view": { "type": "render", "inputs": { "volume": "load" } },
            "preview": { "type": "export-preview", "parameters": { "name": "p/f" }, "inputs": { "image": "view" } },
            "export": { "type": "export-volume", "parameters": { "name": "v/d" }, "inputs": { "volume": "load" } },
          }
        }
        """;

    /// <summary>A working folder that holds the graph.</summary>
    public static LnstProcess Prepare()
    {
        var lnst = new LnstProcess();
        File.WriteAllText(lnst.Folder[Name], Text);
        return lnst;
    }
}
