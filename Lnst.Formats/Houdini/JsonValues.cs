namespace Lnst.Formats;

/// <summary>Typed access to the values that <see cref="BinaryJson"/> and <see cref="TextJson"/> make.</summary>
internal static class JsonValues
{
    /// <summary>The value after a key, in a list of keys and values.</summary>
    public static object? Get(object? map, string key)
    {
        List<object?> items = Items(map);
        for (int i = 0; i + 1 < items.Count; i += 2)
        {
            if (key.Equals(items[i]))
                return items[i + 1];
        }
        return null;
    }

    public static List<object?> Items(object? value) => value as List<object?> ?? [];

    /// <summary>A list of numbers, or of lists of numbers, as one array.</summary>
    public static Array Numbers(object? value)
    {
        if (value is Array array)
            return array;
        List<object?> items = Items(value);
        if (items.TrueForAll(item => item is long))
            return items.Cast<long>().ToArray();
        if (items.TrueForAll(item => item is long or double))
            return items.Select(item => item is long integer ? integer : (float)(double)item!).ToArray();
        if (!items.TrueForAll(item => item is Array or List<object?>))
            throw new InvalidDataException("it is damaged: an attribute's values are not numbers.");

        return NumberArrays.Concatenate(items.ConvertAll(Numbers));
    }
}
