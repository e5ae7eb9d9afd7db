namespace Lnst.Graph;

/// <summary>Stores a call's messages and measurements, to repeat them in a run that is spared the call.</summary>
internal static class StoredMessages
{
    public static string KeyOf(string frameKey) => KeyHash.Of([("remarks", frameKey)]);

    public static EntryWriter Write(IEnumerable<RunEvent> messages)
    {
        var entry = new EntryWriter();
        entry.Write(messages.OfType<NodeMessage>().Select(message => (message.Text, message.IsWarning)).ToArray());
        entry.Write(messages.OfType<Measurement>().Select(one => (one.Frame, one.Name, one.Value)).ToArray());
        return entry;
    }

    public static RunEvent[] Read(EntryReader entry, string nodeId) =>
    [
        .. entry.Read<(string Text, bool IsWarning)[]>()
            .Select(one => new NodeMessage(nodeId, one.Text, one.IsWarning)),
        .. entry.Read<(int Frame, string Name, double Value)[]>()
            .Select(one => new Measurement(nodeId, one.Frame, one.Name, one.Value)),
    ];
}
