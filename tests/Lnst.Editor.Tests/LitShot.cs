using System.Numerics;
using Lnst.Editor.Evaluation;
using Lnst.Formats;

namespace Lnst.Editor.Tests;

/// <summary>A small lit graph on a ball of smoke, in a Z-up cache that is off the origin and starts at 1001.</summary>
internal static class LitShot
{
    /// <summary>The middle of the ball and of its domain.</summary>
    public static readonly Vector3 Centre = new(31.15f, -18.85f, 6.15f);

    private const string Graph = """
        {
          "version": 1,
          "parameters": { "size": { "targets": ["pattern.scale"] } },
          "nodes": {
            "load": { "type": "load-simulation", "parameters": { "path": "cache", "up": "z" }, "position": [0, 0] },
            "sample": { "type": "sample-particles", "inputs": { "volume": "load" }, "position": [200, 0] },
            "mask": { "type": "mask", "inputs": { "particles": "sample" }, "position": [400, 0] },
            "carve": { "type": "carve", "inputs": { "particles": "mask" }, "position": [600, 0] },
            "grid": { "type": "particles-to-grid", "inputs": { "particles": "carve" }, "position": [800, 0] },
            "camera": { "type": "camera", "position": [0, 160], "parameters": {
              "x": 35, "y": -23, "z": 8, "targetX": 31.15, "targetY": -18.85, "targetZ": 6.15, "roll": 10 } },
            "light": { "type": "light", "position": [0, 260], "parameters": {
              "x": 29, "y": -21, "z": 7, "targetX": 31.15, "targetY": -18.85, "targetZ": 6.15,
              "green": 0, "blue": 0 } },
            "scene": { "type": "scene", "inputs": { "volume": "load", "camera": "camera", "lights": "light" },
                       "position": [200, 160] },
            "shader": { "type": "smoke-shader", "parameters": { "sky": 0 }, "inputs": { "volume": "load" },
                        "position": [400, 260] },
            "views": { "type": "lit-views", "parameters": { "size": 64 }, "position": [1000, 0],
                       "inputs": { "volume": "grid", "scene": "scene", "shading": "shader" } },
            "pattern": { "type": "pattern", "parameters": { "scale": 0.3 }, "position": [800, 160] },
            "network": { "type": "network", "position": [800, 260] },
            "loss": { "type": "style-loss", "inputs": { "image": "views", "style": "pattern", "network": "network" },
                      "position": [1200, 160] },
            "optimize": { "type": "optimize", "parameters": { "firstSteps": 6 }, "position": [1400, 0],
                          "inputs": { "particles": "carve", "objective": "loss" } },
            "result": { "type": "particles-to-grid", "inputs": { "particles": "optimize" }, "position": [1600, 0] },
            "after": { "type": "lit-render", "parameters": { "size": 480 }, "position": [1600, 160],
                       "inputs": { "volume": "result", "scene": "scene", "shading": "shader" } },
            "preview": { "type": "export-preview", "inputs": { "image": "after" }, "position": [1800, 160] }
          }
        }
        """;

    public static Rig Open(params string[] settings)
    {
        var rig = new Rig(catalogue: NodeCatalogue.FromTypes(
            [typeof(Pole), .. Nodes.BuiltIn.Catalogue.Types.Select(type => type.Class)]));
        var box = new Box(new Int3(300, -200, 50), new Int3(24));
        float[] density = [.. Enumerable.Range(0, (int)box.Count).Select(at => Math.Clamp(
            8 - Vector3.Distance(new(at % 24, at / 24 % 24, at / 576), new(11.5f)), 0, 1))];
        foreach (int frame in new[] { 1001, 1002, 1003 })
        {
            SmokeWriter.WriteVdb(
                rig.Folder[$"cache/d_{frame}.vdb"], Placement.Regular(box, 0.1f), box, density,
                new VdbOptions { Velocity = new(box, new float[3 * box.Count]) });
        }

        File.WriteAllText(rig.Folder["graph.lnst"], Graph);
        rig.Space.Files.Show(
            GraphDocument.Load(rig.Folder["graph.lnst"]).WithSettings(Nodes.BuiltIn.Catalogue, settings));
        Avalonia.Threading.Dispatcher.UIThread.RunJobs();
        return rig;
    }

    /// <summary>The middle of what a measure of red, green and blue finds, in shares of the picture.</summary>
    public static Vector2 MiddleOf(this Raster picture, Func<int, int, int, int> measure)
    {
        (Vector2 sum, float total) = (default, 0);
        for (int at = 0; at < picture.Width * picture.Height; at++)
        {
            int weight = measure(picture.Pixels[4 * at], picture.Pixels[(4 * at) + 1], picture.Pixels[(4 * at) + 2]);
            sum += weight * new Vector2((at % picture.Width) + 0.5f, (at / picture.Width) + 0.5f);
            total += weight;
        }

        return sum / total / new Vector2(picture.Width, picture.Height);
    }
}
