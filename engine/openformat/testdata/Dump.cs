using System;
using System.IO;
using System.Linq;
using System.Text;

// For each input line (secret, Unix time and Cookie header, between tabs), prints what the reader made of it.
static class Dump
{
    static void Main()
    {
        var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8);
        for (string line; (line = input.ReadLine()) != null;) Console.WriteLine(Read(line.Split('\t')));
    }

    static string Read(string[] fields)
    {
        try
        {
            var id = OpenFormat.Read(fields[2], "SMDEFAULT", fields[0], DateTimeOffset.FromUnixTimeSeconds(long.Parse(fields[1])));
            return Hex(id.Properties["LoginID"]) + string.Concat(id.Attributes.SelectMany(a => a.Value.Select(v => " " + Hex(a.Key) + "=" + Hex(v))));
        }
        catch (OpenFormat.ExpiredException) { return "expired"; }
        catch (OpenFormat.InvalidException) { return "invalid"; }
    }

    static string Hex(string text) => BitConverter.ToString(Encoding.UTF8.GetBytes(text)).Replace("-", "");
}
