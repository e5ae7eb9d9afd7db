namespace Lnst.Editor.Layout;

/// <summary>
/// Moves nodes up and down their columns by simulated annealing, against what makes a graph hard to read: wires that
/// pass behind nodes, wires that cross, steep wires, and height. The chance is seeded, so a graph has one layout.
/// </summary>
internal sealed class CrossingReducer
{
    private const int MovesPerNode = 1500;
    private const double BehindNode = 900;
    private const double Crossing = 120;
    private const double Clearance = 10;

    private readonly LayoutBox[] boxes;
    private readonly LayoutBox[][] columns;
    private readonly Dictionary<LayoutBox, Curve[]> curvesOf;
    private readonly Curve[][] curvesPast;
    private readonly Curve[][] curvesAfter;

    public CrossingReducer(LayoutBox[] boxes, int columnCount)
    {
        this.boxes = boxes;
        Curve[] curves =
        [
            .. boxes.SelectMany(box => box.Wires.Where(wire => wire.To == box && wire.From.Column < box.Column))
                .Select(wire => new Curve(wire)),
        ];
        int[] indices = [.. Enumerable.Range(0, columnCount)];
        columns = [.. indices.Select(index => Array.FindAll(boxes, box => box.Column == index))];
        curvesPast = [.. indices.Select(i => Array.FindAll(curves, curve => curve.First < i && i < curve.Last))];
        curvesAfter = [.. indices.Select(i => Array.FindAll(curves, curve => curve.First <= i && i < curve.Last))];
        curvesOf = boxes.ToDictionary(
            box => box, box => Array.FindAll(curves, curve => curve.Wire.From == box || curve.Wire.To == box));
    }

    public void Improve(int mostMoves)
    {
        var chance = new Random(1);
        int moves = Math.Min(mostMoves, MovesPerNode * boxes.Length);
        // With few moves to a node there is no time to cool, so a large graph only takes improvements.
        double heat = moves == MovesPerNode * boxes.Length ? 300 : 0;
        for (int move = 0; move < moves; move++)
        {
            LayoutBox box = boxes[chance.Next(boxes.Length)];
            double shift = NodeShape.Grid * (chance.Next(2) == 0 ? chance.Next(-3, 4) : chance.Next(-30, 31));
            LayoutBox? other = Obstacle(box, box.Top + shift);
            (double top, double otherTop) = (box.Top, other?.Top ?? 0);
            double before = Cost(box) + Cost(other);

            // A node in the way takes the mover's place.
            box.Top += shift;
            other?.Top = top;
            double allowed = -heat * Math.Pow(0.005, (double)move / moves) * Math.Log(1 - chance.NextDouble());
            if (Obstacle(box, box.Top) is not null
                || (other is not null && Obstacle(other, other.Top) is not null)
                || Cost(box) + Cost(other) - before > allowed)
            {
                box.Top = top;
                other?.Top = otherTop;
            }
        }
    }

    private static double Hiding(Curve curve, LayoutBox box)
    {
        (double left, double right) = (curve.AtLeftOf(box.Column), curve.AtRightOf(box.Column));
        return Math.Max(left, right) > box.Top - Clearance && Math.Min(left, right) < box.Top + box.Height + Clearance
            ? BehindNode
            : 0;
    }

    private LayoutBox? Obstacle(LayoutBox box, double top) => Array.Find(
        columns[box.Column],
        other => other != box
            && top < other.Top + other.Height + AutoLayout.Gap
            && other.Top < top + box.Height + AutoLayout.Gap);

    private double Cost(LayoutBox? box)
    {
        if (box is null)
            return 0;
        double middle = box.Top + (box.Height / 2);
        double cost = middle * middle / 500;
        foreach (Curve curve in curvesPast[box.Column])
            cost += Hiding(curve, box);
        foreach (Curve curve in curvesOf[box])
            cost += Cost(curve);
        return cost;
    }

    private double Cost(Curve curve)
    {
        double rise = Math.Abs(curve.Wire.End - curve.Wire.Start) / (curve.Last - curve.First);
        double cost = (rise / 3) + (rise * rise / 300);
        for (int column = curve.First; column < curve.Last; column++)
        {
            foreach (LayoutBox box in column > curve.First ? columns[column] : [])
                cost += Hiding(curve, box);
            foreach (Curve other in curvesAfter[column])
            {
                double lead = curve.AtRightOf(column) - other.AtRightOf(column);
                if (lead * (curve.AtLeftOf(column + 1) - other.AtLeftOf(column + 1)) < 0)
                    cost += Crossing;
                if (column > curve.First && column > other.First
                    && lead * (curve.AtLeftOf(column) - other.AtLeftOf(column)) < 0)
                {
                    cost += Crossing;
                }
            }
        }

        return cost;
    }

    /// <summary>A wire's height at the edges of the columns that it spans.</summary>
    private sealed class Curve
    {
        private readonly double[] risen;

        public Curve(LayoutWire wire)
        {
            (Wire, First, Last) = (wire, wire.From.Column, wire.To.Column);
            double length = ((Last - First) * AutoLayout.Pitch) - NodeShape.Width;
            double gap = AutoLayout.Pitch - NodeShape.Width;
            risen =
            [
                .. Enumerable.Range(0, 2 * (Last - First))
                    .Select(edge => WireCurve.RisenAt(((edge / 2 * AutoLayout.Pitch) + (edge % 2 * gap)) / length)),
            ];
        }

        public LayoutWire Wire { get; }

        public int First { get; }

        public int Last { get; }

        public double AtRightOf(int column) => At(2 * (column - First));

        public double AtLeftOf(int column) => At((2 * (column - First)) - 1);

        private double At(int edge) => Wire.Start + ((Wire.End - Wire.Start) * risen[edge]);
    }
}
