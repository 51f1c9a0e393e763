using System.Text;
using System.Text.Unicode;

namespace SphereMpc.Studies;

/// <summary>Decodes a user's text file, whichever encoding and line ends their editor chose.</summary>
internal static class TextFile
{
    private const int Megabyte = 1_000_000, WesternCodePage = 1252;

    /// <summary>The whole text, with every line end as a line feed.</summary>
    public static string Read(string path, int maxMegabytes, Action<string>? warn = null) => string.Join('\n', Lines(path, maxMegabytes, warn));

    /// <summary>A file's name for messages and titles, without the control characters that a terminal would obey.</summary>
    public static string Shown(string path) => string.Concat(path.Select(letter => char.IsControl(letter) ? '_' : letter));

    public static IEnumerable<string> Lines(string path, int maxMegabytes, Action<string>? warn = null)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("The file name is empty.");
        if (Directory.Exists(path))
            throw new InputException($"{Shown(path)}: this is a folder. Name a file.");
        try
        {
            using FileStream stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return Lines(stream, Shown(path), maxMegabytes, warn);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{Shown(path)}: there is no such file.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{Shown(path)}: the file cannot be read. {Shown(error.Message)}", error);
        }
    }

    /// <summary>Reads the stream to its end at once, and decodes a line at a time. It warns if it has to guess a code page.</summary>
    public static IEnumerable<string> Lines(Stream stream, string name, int maxMegabytes, Action<string>? warn = null)
    {
        MemoryStream bytes = Buffer(stream, name, maxMegabytes);
        Encoding encoding = EncodingOf(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
        return Decode();

        IEnumerable<string> Decode()
        {
            using StreamReader reader = new(bytes, encoding, detectEncodingFromByteOrderMarks: true);
            for (int number = 1; reader.ReadLine() is { } line; number++)
            {
                if (line.Contains('\0'))
                    throw new InputException($"{name}: this is not a text file, as line {number} has a zero byte. Save it as plain text in UTF-8, or a workbook as CSV.");
                // Files that were joined end to end have a byte-order mark at each seam.
                yield return line.TrimStart('\uFEFF');
            }
            if (reader.CurrentEncoding.CodePage == WesternCodePage)
                warn?.Invoke($"{name} is not UTF-8, so it was read as Windows-1252. If a name comes out wrong, save the file as UTF-8.");
        }
    }

    private static MemoryStream Buffer(Stream stream, string name, int maxMegabytes)
    {
        long limit = (long)maxMegabytes * Megabyte, known = stream.CanSeek ? stream.Length : 0;
        if (known > limit)
            throw TooLarge();
        MemoryStream bytes = new((int)known);
        byte[] block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            if (bytes.Length + count > limit)
                throw TooLarge();
            bytes.Write(block, 0, count);
        }
        bytes.Position = 0;
        return bytes;

        InputException TooLarge() => new($"{name}: the file is larger than the limit of {maxMegabytes} MB.");
    }

    /// <summary>The encoding to use unless a byte-order mark names one.</summary>
    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        // Text has no zero byte in UTF-8 or a code page. Wider encodings have many, and where they fall gives the byte order.
        ReadOnlySpan<byte> head = bytes[..Math.Min(bytes.Length, 4096)];
        if (head.Count((byte)0) <= head.Length / 16)
            return Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;
        if (head is [_, _, 0, 0, ..] or [0, 0, ..])
            return new UTF32Encoding(bigEndian: head is [0, 0, ..], byteOrderMark: false);
        int zerosFirst = 0;
        for (int index = 0; index + 1 < head.Length; index += 2)
            zerosFirst += (head[index] == 0 ? 1 : 0) - (head[index + 1] == 0 ? 1 : 0);
        return zerosFirst > 0 ? Encoding.BigEndianUnicode : Encoding.Unicode;
    }
}
