using Lnst.Editor.Editing;
using Lnst.Nodes;

namespace Lnst.Editor.Evaluation;

/// <summary>Where in the cache a node's result is. A constant's frame is 0.</summary>
internal sealed record CachedResult(string Key, int Frame, Quality Quality, bool IsCurrent = true);

/// <summary>Knows which results belong to the document as it is now.</summary>
internal sealed class ResultIndex
{
    private readonly ResultCache cache;
    private readonly Dictionary<(int Signature, int? Frame), CachedResult> bySignature = [];
    private readonly Dictionary<(string Id, int? Frame), CachedResult> byNode = [];

    public ResultIndex(GraphSession session, RunSettings settings, ResultCache cache)
    {
        this.cache = cache;
        var signatures = new Signatures(session.Catalogue);
        session.Opened += byNode.Clear;
        session.Changed += () =>
        {
            Signed = signatures.Of(session.Expanded, settings.Seed);
            Changed?.Invoke();
        };
    }

    public event Action? Changed;

    /// <summary>Each node's signature in the present document. A new dictionary after every edit.</summary>
    public IReadOnlyDictionary<string, int> Signed { get; private set; } = new Dictionary<string, int>();

    public void Add(string id, int signature, int? frame, CachedResult result)
    {
        bySignature[(signature, frame)] = result;
        byNode[(id, frame)] = result with { IsCurrent = false };
    }

    public void Announce() => Changed?.Invoke();

    /// <summary>The node's present result, or else the one from before an edit, or else null.</summary>
    public CachedResult? Find(string id, int frame)
    {
        int signature = Signed.GetValueOrDefault(id);
        CachedResult?[] known =
        [
            bySignature.GetValueOrDefault((signature, frame)),
            bySignature.GetValueOrDefault((signature, null)),
            byNode.GetValueOrDefault((id, frame)),
            byNode.GetValueOrDefault((id, null)),
        ];
        return Array.Find(known, result => result is not null && cache.Contains(result.Key, result.Frame));
    }
}
