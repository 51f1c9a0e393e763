using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SphereMpc.Studies;

/// <summary>The JSON of a sweep's folder. Its names are those of the records' properties, so renaming one changes the format.</summary>
internal static partial class SweepJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        TypeInfoResolver = Records.Default,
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
        JsonSerializer.Serialize(stream, content, Options.GetTypeInfo(typeof(T)));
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
            return (T?)JsonSerializer.Deserialize(stream, Options.GetTypeInfo(typeof(T)));
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Described when compiling, since a trimmed executable lacks what reflection would look for.</summary>
    [JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
    [JsonSerializable(typeof(Manifest))]
    [JsonSerializable(typeof(Manifest.Header))]
    [JsonSerializable(typeof(SweepFolder.CaseFile))]
    private sealed partial class Records : JsonSerializerContext;
}
