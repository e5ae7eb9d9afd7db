using System.Collections.Concurrent;
using System.Reflection;
using System.Xml;
using System.Xml.Linq;

namespace Lnst.Graph;

/// <summary>Reads summaries from the XML documentation file beside an assembly, when first asked for one.</summary>
internal static class DocComments
{
    private static readonly ConcurrentDictionary<Assembly, Dictionary<string, string>> Summaries = new();

    /// <summary>The summary as one line of plain text; empty where there is none.</summary>
    public static string SummaryOf(MemberInfo member)
    {
        string id = member switch
        {
            Type type => $"T:{NameOf(type)}",
            FieldInfo => $"F:{NameOf(member.DeclaringType!)}.{member.Name}",
            _ => $"P:{NameOf(member.DeclaringType!)}.{member.Name}",
        };
        return Summaries.GetOrAdd(member.Module.Assembly, Read).GetValueOrDefault(id, "");
    }

    private static string NameOf(Type type) =>
        (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName!.Replace('+', '.');

    private static Dictionary<string, string> Read(Assembly assembly)
    {
        var summaries = new Dictionary<string, string>();
        string path = Path.ChangeExtension(assembly.Location, ".xml");
        if (!File.Exists(path))
            return summaries;

        foreach (XElement member in Members(path))
        {
            if (member.Attribute("name") is not { } id || member.Element("summary") is not { } summary)
                continue;
            string[] words = PlainText(summary).Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
            summaries[id.Value] = string.Join(' ', words);
        }

        return summaries;
    }

    // A plugin's nodes work without their help.
    private static IEnumerable<XElement> Members(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            return XDocument.Load(file, LoadOptions.PreserveWhitespace).Descendants("member");
        }
        catch (Exception failure) when (failure is XmlException or IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private static string PlainText(XNode node) => node switch
    {
        XText text => text.Value,
        // <see cref="P:Some.Type.Name"/>, <see langword="null"/> and the like stand for their last word.
        XElement { IsEmpty: true, FirstAttribute: { } target } => target.Value.Split('(', '`')[0].Split('.', ':')[^1],
        XElement element => string.Concat(element.Nodes().Select(PlainText)),
        _ => "",
    };
}
