namespace SphereMpc.Studies;

/// <summary>Writes laws.c: a controller's laws as C functions, with the tables that they read.</summary>
internal static class CLaws
{
    public static string Write(string name, CompiledLaws laws, bool looksAhead)
    {
        Routine step = laws.Step(looksAhead ? laws.TurnStores : []);
        Routine?[] ratings = [.. laws.Sides.Select(side => (side.Goal as Rating)?.Routine)];
        Identifiers identifiers = new();
        Dictionary<Storage, string> tables = ratings.OfType<Routine>().Concat([laws.Start, step, laws.Fault])
            .SelectMany(routine => routine.Nodes)
            .Select(node => node.Storage).OfType<Storage>().Where(storage => storage.IsTable).Distinct()
            .ToDictionary(table => table, table => identifiers.Take($"{table.NameInC}_table"));

        IEnumerable<string> Rate(Routine? rating, int side) =>
            rating is null ? [] : [$"if (side == {side}) {{", .. CPrinter.Indent(CPrinter.Print(rating, tables)), "}"];
        return CText.Template(
            "laws.c",
            ("NAME", CText.Comment(name)),
            ("TABLES", string.Concat(tables.Select(table => $"\nstatic const smpc_real {table.Value}[] = {CText.Of(table.Key.Bank.Values)};\n"))),
            ("IN_RANGE", string.Join("\n        && ", laws.Wiring.Inputs.Select(InRange))),
            ("SET_UP", Body(CPrinter.Print(laws.SetUp, tables), "c")),
            ("START", Body(CPrinter.Print(laws.Start, tables), "c", "in")),
            ("PREDICT", Body(CPrinter.Print(step, tables), "in", "out")),
            ("COAST", Body(CPrinter.Print(laws.Fault, tables))),
            ("RATE", Body([.. ratings.SelectMany(Rate)], "c", "in", "side", "candidate")));
    }

    private static string InRange(Input input) =>
        $"in->{input.Signal.Name} >= {CText.Of(input.Lowest)} && in->{input.Signal.Name} <= {CText.Of(input.Highest)}";

    /// <summary>Strict compilers want a parameter that a law has no use for to be marked.</summary>
    private static string Body(List<string> statements, params string[] parameters)
    {
        IEnumerable<string> unused = parameters.Where(name => !statements.Any(line => CText.Mentions(line, name)));
        return string.Join('\n', CPrinter.Indent([.. unused.Select(name => $"(void){name};"), .. statements]));
    }
}
