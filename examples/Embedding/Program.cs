// Runs a graph from a program of your own, and prints each loss as it comes.
using Lnst.Graph;
using Lnst.Nodes;

if (args is not [var file, var folder, .. var settings])
{
    Console.Error.WriteLine("Usage: Embedding GRAPH FOLDER [NAME=VALUE]...");
    return 2;
}

// This is optional. It makes runs faster on Linux, by changing how the whole process allocates memory.
ProcessTuning.Apply();

GraphDocument graph = GraphDocument.Load(file).WithSettings(BuiltIn.Catalogue, settings);
GraphPlan plan = GraphPlan.Compile(graph, BuiltIn.Catalogue);
Compute compute = Compute.Create("auto", threads: 0);
RunReport report = plan.Run(compute.Configure(new RunOptions
{
    OutputFolder = folder,
    Observer = happening =>
    {
        if (happening is Measurement { Name: "loss" } loss)
            Console.WriteLine($"frame {loss.Frame}: loss {loss.Value:G3}");
    },
}));
Console.WriteLine($"Wrote {report.Nodes.Sum(node => node.Outputs.Count)} files to {report.OutputFolder}");
return 0;
