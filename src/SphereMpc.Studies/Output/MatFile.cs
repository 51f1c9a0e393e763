using System.Runtime.InteropServices;
using System.Text;

namespace SphereMpc.Studies;

/// <summary>Writes column vectors of doubles as a level 5 MAT-file, in this machine's byte order, which the header declares.</summary>
internal static class MatFile
{
    private const int LongestName = 63;
    private const int Int8Type = 1, Int32Type = 5, UInt32Type = 6, DoubleType = 9, MatrixType = 14;
    private const int DoubleClass = 6;

    /// <summary>MATLAB's and Octave's.</summary>
    private static readonly HashSet<string> Keywords =
    [
        "break", "case", "catch", "classdef", "continue", "do", "else", "elseif", "end", "end_try_catch", "end_unwind_protect",
        "endarguments", "endclassdef", "endenumeration", "endevents", "endfor", "endfunction", "endif", "endmethods", "endparfor",
        "endproperties", "endspmd", "endswitch", "endwhile", "for", "function", "global", "if", "otherwise", "parfor", "persistent",
        "return", "spmd", "switch", "try", "until", "unwind_protect", "unwind_protect_cleanup", "while",
    ];

    /// <summary>Names become distinct identifiers. Where two clash, one that was valid as given wins, and then the earlier.</summary>
    public static void Write(Stream stream, IReadOnlyList<Column> columns)
    {
        const int TextBytes = 116, SubsystemOffsetBytes = 8;
        stream.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by sphere-mpc".PadRight(TextBytes)));
        stream.Write(new byte[SubsystemOffsetBytes]);
        stream.Write(MemoryMarshal.AsBytes<ushort>([0x0100, ('M' << 8) | 'I']));

        UniqueNames names = new('_', LongestName);
        foreach (Column column in columns.OrderBy(column => Identifier(column.Name) != column.Name))
            WriteVector(stream, names.Take(Identifier(column.Name)), column.Values());
    }

    private static string Identifier(string name)
    {
        string plain = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        return plain.Length > 0 && char.IsAsciiLetter(plain[0]) && !Keywords.Contains(plain) ? plain : "x" + plain;
    }

    private static void WriteVector(Stream stream, string name, ReadOnlySpan<double> values)
    {
        // Each part is a tag of type and size, then its data padded to eight bytes.
        byte[] paddedName = Encoding.ASCII.GetBytes(name.PadRight((name.Length + 7) / 8 * 8, '\0'));
        ReadOnlySpan<byte> data = MemoryMarshal.AsBytes(values);
        Words(MatrixType, 16 + 16 + 8 + paddedName.Length + 8 + data.Length);
        Words(UInt32Type, 8, DoubleClass, 0);
        Words(Int32Type, 8, values.Length, 1);
        Words(Int8Type, name.Length);
        stream.Write(paddedName);
        Words(DoubleType, data.Length);
        stream.Write(data);

        void Words(params ReadOnlySpan<int> words) => stream.Write(MemoryMarshal.AsBytes(words));
    }
}
