using System.Text.Json.Nodes;
using Lnst.Editor.Editing;
using Lnst.Nodes;

namespace Lnst.Editor.Evaluation;

/// <summary>The options of <c>lnst run</c> that the open graph holds, or else their defaults.</summary>
internal sealed class RunSettings(GraphSession session)
{
    /// <summary>Null is all.</summary>
    public FrameSelection? Frames => Saved.Frames;

    public int Seed => Saved.Seed ?? 0;

    public Quality Quality => Enum.Parse<Quality>(Saved.Quality ?? nameof(Quality.Default), ignoreCase: true);

    public string UsualOutput => $"out/{session.Name}";

    public string OutputFolder => Saved.OutputFolder ?? Path.GetFullPath(UsualOutput, session.Root.Folder);

    private SavedOptions Saved => session.Root.SavedOptions;

    /// <summary>An option as the file has it, or empty.</summary>
    public string Written(string name) => session.Root.Json.At(SavedOptions.Key, name).ToString();

    /// <summary>Sets an option, or with null takes it out of the file.</summary>
    /// <exception cref="FormatException">The value is not one that a run takes.</exception>
    public void Set(string name, JsonNode? value) => session.ApplyToRoot($"set {name}", graph =>
    {
        GraphDocument edited = graph.Edit(root =>
        {
            if (value is null)
            {
                root.RemoveFrom(SavedOptions.Key, name);
                return;
            }

            if (!root.ContainsKey(SavedOptions.Key) && root.IndexOf(GraphTree.NodesKey) is >= 0 and int nodes)
                root.Insert(nodes, SavedOptions.Key, new JsonObject());
            root.Section(SavedOptions.Key)[name] = value;
        });
        return edited.SavedOptions.Errors.Except(graph.SavedOptions.Errors).FirstOrDefault() is { } error
            ? throw new FormatException(error.Split(": ", 2)[^1])
            : edited;
    });
}
