using System.Globalization;

namespace Lnst.Nodes.Rendering;

/// <summary>A value of a material that was chosen for the user, who must give the same to their own.</summary>
/// <param name="parameter">The parameter that sets it.</param>
/// <param name="wording">What the material has, with {0} for the value.</param>
internal sealed class SuitedValue(string parameter, string wording)
{
    private int hasReported;

    /// <summary>The value to two digits, so that it is easily typed. The user is told of it once.</summary>
    public float Report(float exact, NodeContext context)
    {
        float value = float.Parse(exact.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        string text = value.ToString(CultureInfo.InvariantCulture);
        if (Interlocked.Exchange(ref hasReported, 1) == 0)
        {
            context.Report($"The style is made for a material with {wording.Replace("{0}", text)}. Give yours that, or "
                + $"use {context.Hint($"{parameter}={text}")} with your own value.");
        }

        return value;
    }
}
