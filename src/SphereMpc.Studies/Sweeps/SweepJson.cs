using System.Text.Encodings.Web;
using System.Text.Json;

namespace SphereMpc.Studies;

/// <summary>The JSON of a sweep's folder. Its names are those of the records' properties, so renaming one changes the format.</summary>
internal static class SweepJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        WriteIndented = true,
        NewLine = "\n",
    };

    public static void Write<T>(string path, T content, bool toDisk = false)
    {
        using FileStream stream = new(path, FileMode.CreateNew, FileAccess.Write);
        JsonSerializer.Serialize(stream, content, Options);
        stream.WriteByte((byte)'\n');
        stream.Flush(toDisk);
    }

    /// <summary>Null if the file is missing, cut short or something else. Members that a later release has added are skipped.</summary>
    public static T? Read<T>(string path)
        where T : class
    {
        if (!File.Exists(path))
            return null;
        try
        {
            using FileStream stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return JsonSerializer.Deserialize<T>(stream, Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
