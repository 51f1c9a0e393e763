using System.Buffers;
using System.Text;
using System.Text.Json;

namespace SphereMpc.Studies;

/// <summary>Writes problems and their answers as JSON Lines, with numbers that read back to the same bits.</summary>
internal static class ProblemWriter
{
    /// <summary>Adds a line that <see cref="ProblemReader"/> reads, with the costs that a controller found.</summary>
    public static void WriteProblem(Stream stream, string name, DecodingProblem problem, IEnumerable<double> costs)
    {
        stream.Write(Line(name, json =>
        {
            json.WriteStartArray("Q");
            for (int row = 0; row < problem.F.Count; row++)
                WriteList(json, Enumerable.Range(0, problem.F.Count).Select(column => problem.Q[row, column]));
            json.WriteEndArray();
            WriteList(json, "f", problem.F);
            WriteList(json, "levels", problem.Levels);
            json.WriteNumber("count", problem.Count);
            if (problem.Previous is { } previous)
                WriteList(json, "previous", previous);
            if (problem.MaxStep is { } maxStep)
                json.WriteNumber("max_step", maxStep);
            WriteList(json, "costs", costs);
        }));
    }

    /// <summary>The answer's line, with its line feed.</summary>
    public static string Answer(string name, DecodingResult result) => Encoding.UTF8.GetString(Line(name, json =>
    {
        json.WriteStartArray("solutions");
        foreach (Solution solution in result.Solutions)
        {
            json.WriteStartObject();
            WriteList(json, "u", solution.U);
            json.WriteNumber("cost", solution.Cost);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteNumber("nodes", result.Nodes);
        json.WriteBoolean("optimal", result.Optimal);
    }));

    private static ReadOnlySpan<byte> Line(string name, Action<Utf8JsonWriter> writeFields)
    {
        ArrayBufferWriter<byte> line = new();
        using (Utf8JsonWriter json = new(line))
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            writeFields(json);
            json.WriteEndObject();
        }
        line.Write("\n"u8);
        return line.WrittenSpan;
    }

    private static void WriteList(Utf8JsonWriter json, string key, IEnumerable<double> values)
    {
        json.WritePropertyName(key);
        WriteList(json, values);
    }

    private static void WriteList(Utf8JsonWriter json, IEnumerable<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
            json.WriteNumberValue(value);
        json.WriteEndArray();
    }
}
