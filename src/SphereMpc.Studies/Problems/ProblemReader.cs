using System.Text.Json;

namespace SphereMpc.Studies;

/// <summary>A problem of a JSON Lines file.</summary>
internal sealed record NamedProblem(string Name, DecodingProblem Problem);

/// <summary>Reads decoding problems from JSON Lines, and checks every one.</summary>
internal static class ProblemReader
{
    public const int MaxMegabytes = 1000;

    private const int MaxLineLength = ProblemTexts.MaxLength;

    private static readonly string[] Keys = ["name", "Q", "f", "levels", "count", "previous", "max_step", "costs"];

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <exception cref="InputException">A line is wrong, or there is no problem at all.</exception>
    public static IReadOnlyList<NamedProblem> Read(IEnumerable<string> lines, string file)
    {
        List<NamedProblem> problems = [];
        foreach ((string json, int line, string name) in ProblemTexts.Of(lines, file))
        {
            try
            {
                problems.Add(Parse(json, name));
            }
            catch (Exception error) when (error is ArgumentException or InvalidOperationException)
            {
                throw new InputException($"{file}:{line}: {error.Message}", error);
            }
        }
        return problems.Count > 0
            ? problems
            : throw new InputException($$"""{{file}}: there is no problem in it. Write one a line, such as {"Q":[[2,1],[1,2]],"f":[-1,0.4],"levels":[-1,0,1]}""");
    }

    private static NamedProblem Parse(string line, string defaultName)
    {
        using JsonDocument document = Document(line);
        Dictionary<string, JsonElement> fields = Fields(document.RootElement);
        DecodingProblem problem = new(Matrix(Required("Q")), Vector(Required("f"), "f"), Vector(Required("levels"), "levels"), Whole("count") ?? 1)
        {
            Previous = fields.TryGetValue("previous", out JsonElement previous) ? Vector(previous, "previous") : null,
            MaxStep = Whole("max_step"),
        };
        SphereDecoder.Validate(problem);
        if (fields.TryGetValue("costs", out JsonElement costs))
            Vector(costs, "costs");
        if (!fields.TryGetValue("name", out JsonElement name))
            return new(defaultName, problem);
        return name.ValueKind is JsonValueKind.String or JsonValueKind.Number ? new(name.ToString(), problem) : throw Wrong("name", name, "text in quotes");

        JsonElement Required(string key) => fields.TryGetValue(key, out JsonElement value) ? value : throw new ArgumentException($"{key} is missing. A problem needs Q, f and levels.");

        int? Whole(string key) => !fields.TryGetValue(key, out JsonElement value) ? null
            : Number(value, key) is double number and >= 0 and <= 1e9 && double.IsInteger(number) ? (int)number
            : throw Wrong(key, value, key == "count" ? $"a whole number from 1 to {SphereDecoder.MostSolutions}" : "a whole number from 0 to 1e9");
    }

    private static JsonDocument Document(string line)
    {
        Require.That(line.Length <= MaxLineLength, $"the line is longer than the limit of {MaxLineLength / 1_000_000} million characters.");
        try
        {
            return JsonDocument.Parse(line, Lenient);
        }
        catch (JsonException error)
        {
            string fix = line switch
            {
                _ when !line.StartsWith('{') || !line.EndsWith('}') => "Write each problem as one object {...} on a line of its own.",
                _ when line.Contains("NaN") || line.Contains("Inf") => "Every number must be finite: JSON has no NaN or Infinity.",
                _ when line.AsSpan().ContainsAny("'“”") => "Put names in straight double quotes.",
                _ => "Check the commas, brackets and numbers there.",
            };
            throw new ArgumentException($"this is not valid JSON, from column {error.BytePositionInLine + 1}. {fix}", error);
        }
    }

    /// <summary>The fields by their proper names. A null counts as left out.</summary>
    private static Dictionary<string, JsonElement> Fields(JsonElement root)
    {
        Require.That(root.ValueKind == JsonValueKind.Object, "this is not a JSON object. Write each problem as one object {...} on a line of its own.");
        Dictionary<string, JsonElement> fields = [];
        foreach (JsonProperty field in root.EnumerateObject())
        {
            string key = Keys.FirstOrDefault(known => known.Equals(field.Name.Trim(), StringComparison.OrdinalIgnoreCase)) ?? throw Unknown(field.Name);
            Require.That(field.Value.ValueKind == JsonValueKind.Null || fields.TryAdd(key, field.Value), $"{key} is given twice. Remove one of the two.");
        }
        return fields;
    }

    private static ArgumentException Unknown(string key) => new(
        $"unknown key '{Spelling.Excerpt(key)}'. {(Spelling.Nearest(key, Keys) is { } nearest ? $"Did you mean {nearest}?" : $"The keys are {Spelling.List(Keys, "and")}.")}");

    private static double[,] Matrix(JsonElement value)
    {
        JsonElement[] rows = Items(value);
        int size = rows.Length;
        Require.That(size <= SphereDecoder.MostVariables, $"Q has {size} rows; the limit is {SphereDecoder.MostVariables}.");
        double[,] matrix = new double[size, size];
        for (int row = 0; row < size; row++)
        {
            double[] entries = Vector(rows[row], $"row {row + 1} of Q");
            Require.That(entries.Length == size, $"Q has {size} rows, but row {row + 1} has length {entries.Length}. Write Q as a square list of rows, such as [[2,1],[1,2]].");
            for (int column = 0; column < size; column++)
                matrix[row, column] = entries[column];
        }
        return matrix;
    }

    private static double[] Vector(JsonElement value, string what) => value.ValueKind is JsonValueKind.Array or JsonValueKind.Number
        ? [.. Items(value).Select((item, index) => IsFinite(item, out double number) ? number : throw Wrong($"entry {index + 1} of {what}", item, "a finite number"))]
        : throw Wrong(what, value, "a list of numbers");

    /// <summary>MATLAB and Octave write a list of one number as that number.</summary>
    private static JsonElement[] Items(JsonElement value) => value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];

    private static double Number(JsonElement value, string what) => IsFinite(value, out double number) ? number : throw Wrong(what, value, "a finite number, without quotes");

    private static bool IsFinite(JsonElement value, out double number)
    {
        number = 0;
        return value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out number) && double.IsFinite(number);
    }

    private static ArgumentException Wrong(string what, JsonElement value, string allowed) => new($"{what} is {Spelling.Excerpt(value.GetRawText())}, but it must be {allowed}.");
}
