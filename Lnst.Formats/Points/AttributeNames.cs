namespace Lnst.Formats;

/// <summary>Names for attributes that are about to be written.</summary>
internal static class AttributeNames
{
    /// <summary>Renames attributes to distinct ASCII identifiers, the only names that every reader takes.</summary>
    public static List<PointAttribute> Sanitize(IEnumerable<PointAttribute> attributes, params string[] taken)
    {
        HashSet<string> names = [.. taken];
        return [.. attributes.Select(attribute =>
        {
            string name = string.Concat(attribute.Name.Take(250).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
            name = name.Length == 0 || char.IsAsciiDigit(name[0]) ? "_" + name : name;
            while (!names.Add(name))
                name += "_";
            return attribute with { Name = name };
        })];
    }
}
