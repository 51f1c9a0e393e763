using System.Text;
using System.Text.Json;

namespace SphereMpc.Studies;

/// <summary>The JSON of one problem, the line on which it starts, and its name unless it gives one.</summary>
internal readonly record struct ProblemText(string Json, int Line, string Name);

/// <summary>Splits a file into problems: one a line, or a JSON array or objects laid out in any way.</summary>
internal static class ProblemTexts
{
    public const int MaxLength = 20_000_000;

    private static readonly JsonReaderOptions Lenient =
        new() { AllowTrailingCommas = true, AllowMultipleValues = true, CommentHandling = JsonCommentHandling.Skip };

    public static IEnumerable<ProblemText> Of(IEnumerable<string> lines, string file)
    {
        StringBuilder? document = null;
        bool isFirst = true;
        foreach ((int index, string line) in lines.Select(line => line.Trim()).Index())
        {
            bool isBlank = line is [] or ['#', ..] or ['/', '/', ..];
            if (isFirst && (line.StartsWith('[') || (line.StartsWith('{') && !line.Contains('}'))))
                document = new StringBuilder().Append('\n', index);
            isFirst &= isBlank;
            if (document?.Append(isBlank ? "" : line).Append('\n').Length > MaxLength)
            {
                throw new InputException($"{file}: JSON over several lines or in an array may have "
                    + $"{MaxLength / 1_000_000} million characters. Write one problem a line.");
            }
            if (document is null && !isBlank)
                yield return new(line, index + 1, $"line {index + 1}");
        }
        foreach (ProblemText text in document is null ? [] : Split(Encoding.UTF8.GetBytes(document.ToString()), file))
            yield return text;
    }

    private static List<ProblemText> Split(byte[] json, string file)
    {
        List<ProblemText> texts = [];
        Utf8JsonReader reader = new(json, Lenient);
        try
        {
            for (int line = 1, counted = 0; reader.Read();)
            {
                if (reader is { CurrentDepth: 0, TokenType: JsonTokenType.StartArray or JsonTokenType.EndArray })
                    continue;
                int start = (int)reader.TokenStartIndex;
                line += json.AsSpan(counted..start).Count((byte)'\n');
                counted = start;
                reader.Skip();
                string text = Encoding.UTF8.GetString(json.AsSpan(start..(int)reader.BytesConsumed));
                texts.Add(new(text, line, $"problem {texts.Count + 1}"));
            }
        }
        catch (JsonException error)
        {
            throw new InputException($"{file}:{error.LineNumber + 1}: this is not valid JSON. "
                + "Check the commas, brackets, quotes and numbers up to there.", error);
        }
        return texts;
    }
}
