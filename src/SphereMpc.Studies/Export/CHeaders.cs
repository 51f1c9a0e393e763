using System.Text;

namespace SphereMpc.Studies;

/// <summary>The generated headers of an export: its interface, its sizes and settings, and the layout of its memory.</summary>
internal sealed class CHeaders(SequentialMpc controller, CShape[] shapes, Precision precision, Target target)
{
    private readonly ControlPlan plan = controller.Plan;
    private readonly Planner[] planners = controller.Plan.SecondStage.Planners;
    private readonly bool isLimited = controller.Plan.SecondStage.Planners.Any(planner => planner.Filter is not null);

    public string Interface(string name)
    {
        static string Member(Signal signal, string remark) =>
            $"    sphere_mpc_real {signal.Name};".PadRight(46) + $" /* {Unit(signal)}{remark} */";
        static string Range(Input input) =>
            $", {CText.Number(input.Lowest)} to {CText.Number(input.Highest)}{(input.Setpoint is null ? "" : "; a reference")}";
        IEnumerable<string> positions = controller.Converters
            .GroupBy(converter => string.Join(", ", converter.Levels.Select(CText.Number)), converter => converter.PositionSignals())
            .Select(group => $"{string.Join(", ", group.SelectMany(legs => legs).Select(leg => leg.Name))}: each one of {group.Key}.");
        return CText.Template(
            CExport.Header,
            ("NAME", CText.Comment(name)),
            ("PERIOD", CText.Number(controller.SamplingPeriod)),
            ("INPUT_COUNT", $"{controller.Inputs.Count}"),
            ("LEG_COUNT", $"{controller.Legs}"),
            ("MOST_NODES", $"{planners.Length * (plan.Options.NodeBudget + ((isLimited ? 4 : 2) * plan.Options.Horizon))}"),
            ("REAL", precision == Precision.Single ? "float" : "double"),
            ("INPUTS", string.Join('\n', plan.Wiring.Inputs.Select(input => Member(input.Signal, Range(input))))),
            ("POSITIONS", string.Join("\n       ", positions)),
            ("REPORTS", string.Join('\n', plan.Wiring.Reports.Select(signal => Member(signal, "")))),
            ("WHEN", plan.Options.CompensatesDelay
                ? "at the next sample: the controller allows for that delay"
                : "at once: the controller allows for no delay"));
    }

    public string Sizes()
    {
        StringBuilder text = new("/* The sizes and settings of this controller. They depend on each other, so export again to change one. */\n");
        text.Append("#ifndef SMPC_SIZES_H\n#define SMPC_SIZES_H\n\n");
        text.AppendJoin("", Settings().Select(setting => $"#define SMPC_{setting.Name} {CText.Of(setting.Value)}\n"));
        foreach (CShape shape in shapes.Distinct())
        {
            IEnumerable<string> users = planners.Where((_, side) => shapes[side] == shape).Select(planner => planner.Converter.Name);
            text.Append("\n/* For ").AppendJoin(" and ", users).Append(". */\n");
            text.AppendJoin("", shape.Sizes.Select(size => $"#define {size.Name}{shape.Suffix} {size.Value}\n"));
        }
        return text.Append("\n#endif\n").ToString();
    }

    public string Layout()
    {
        IEnumerable<int> sides = Enumerable.Range(0, shapes.Length);
        string BySide(Func<int, string> choice) => shapes.Length == 1
            ? $"((void)(side), {choice(0)})"
            : $"({string.Concat(sides.SkipLast(1).Select(side => $"(side) == {side} ? {choice(side)} : "))}{choice(shapes.Length - 1)})";
        string[] dispatch =
        [
            $"#define SMPC_LIST(c, side) {BySide(side => $"&(c)->side{side + 1}.list")}",
            $"#define SMPC_CANDIDATES_OF(side) {BySide(side => $"{planners[side].Capacity}")}",
            $"#define SMPC_CALL(c, side, function, ...) {BySide(side => $"function{Pasted(shapes[side])}(&(c)->side{side + 1}, __VA_ARGS__)")}",
            $"#define SMPC_EACH_SIDE(apply) {string.Join(' ', sides.Select(side => $"apply(side{side + 1}, {shapes[side].Suffix})"))}",
        ];
        return CText.Template(
            "smpc_controller.h",
            ("TYPE_HEADERS", Includes("smpc_side_types")),
            ("MEMORY", string.Join('\n', plan.Wiring.Memory.Names.DefaultIfEmpty("nothing").Select(name => $"    smpc_real {name};"))),
            ("SIDES", string.Join('\n', sides.Select(side => $"    smpc_side{shapes[side].Suffix} side{side + 1}; /* {planners[side].Converter.Name} */"))),
            ("SCRATCH", string.Join('\n', shapes.Distinct().Select(shape => $"        smpc_scratch{shape.Suffix} search{shape.Suffix};"))),
            ("DISPATCH", string.Join('\n', dispatch)));
    }

    public string Step() => CText.Template("smpc_step.h", ("SIDE_HEADERS", Includes("smpc_side")));

    private static string Pasted(CShape shape) => shape.Suffix.Length > 0 ? $"##{shape.Suffix}" : "";

    private static string Unit(Signal signal) =>
        signal.Unit.Length == 0 ? "as in the model" : string.Join('/', signal.Unit.Replace('·', ' ').Split('/').Select(CText.Comment));

    private string Includes(string header) => string.Join('\n', shapes.Distinct().Select(shape => $"#include \"{header}{shape.Suffix}.h\""));

    private List<(string Name, object Value)> Settings()
    {
        MpcOptions options = plan.Options;
        List<(string, object)> settings =
        [
            ("SINGLE", precision == Precision.Single), ("MICROCONTROLLER", target == Target.Microcontroller),
            ("HORIZON", options.Horizon), ("DELAY", options.CompensatesDelay),
            ("PENALTY", Real(options.SwitchingPenalty)), ("NODE_BUDGET", $"{options.NodeBudget}L"),
            ("LOOKAHEAD", $"{options.LookaheadSteps}L"),
            ("SIDES", planners.Length), ("ALL_LEGS", controller.Legs), ("REPORTS", plan.Wiring.Reports.Count),
            ("DRIFTING", plan.Wiring.Memory.Drifting.Count()), ("DRIFTING_PLACES", $"{{{string.Join(", ", plan.Wiring.Memory.Drifting.Append(0))}}}"),
            ("CANDIDATES", planners.Max(planner => planner.Capacity)),
            ("MAX_LEGS", planners.Max(planner => planner.Model.Legs)),
            ("MAX_STATES", planners.Max(planner => planner.Model.States)),
            ("LIMITED", isLimited),
            ("RATED", plan.Sides.Any(side => side.Goal is not null)),
            ("BALANCING", plan.SecondStage switch { BandBalancing => "SMPC_BAND", SequentialBalancing => "SMPC_SEQUENTIAL", _ => "SMPC_NONE" }),
        ];
        if (plan.SecondStage.Midpoint is { } midpoint)
            settings.AddRange(("VOLTS_PER_AMPERE", Real(midpoint.VoltsPerAmpere)), ("LEAD", Real(midpoint.Lead)));
        if (plan.SecondStage is BandBalancing band)
        {
            settings.AddRange(
                ("OUTER_BAND", Real(options.Band)), ("INNER_BAND", Real(band.InnerBand)), ("SWITCHING_COST", Real(band.SwitchingCost)),
                ("NEGLIGIBLE_COST", Real(band.NegligibleCost)), ("MAX_MOVE_COST", Real(band.MaxMoveCost)));
        }
        return settings;

        static string Real(double value) => $"REAL({CText.Number(value)})";
    }
}
