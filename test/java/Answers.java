import java.io.*;
import java.text.*;
import java.util.*;
import java.util.regex.*;
import java.util.stream.*;

/** Answers lines of `kind,pattern,input`, each part in Base64, with 1, 0 or E for a bad pattern. */
public class Answers {
  public static void main(String[] arguments) {
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    var lines = new BufferedReader(new InputStreamReader(System.in)).lines();
    System.out.print(lines.map(Answers::answer).collect(Collectors.joining()));
  }

  static String answer(String line) {
    var parts = Stream.of(line.split(",", -1)).map(Answers::decode).toList();
    try {
      return accepts(parts.get(0), parts.get(1), parts.get(2)) ? "1" : "0";
    } catch (NumberFormatException error) {
      return "0";
    } catch (RuntimeException error) {
      return "E";
    }
  }

  static boolean accepts(String kind, String pattern, String input) {
    if (kind.equals("regex")) return Pattern.matches(pattern, input);
    if (kind.equals("numbers")) return Double.isFinite(parse(pattern, input).doubleValue());
    var format = new SimpleDateFormat(pattern, Locale.US);
    format.setLenient(false);
    var position = new ParsePosition(0);
    return format.parse(input, position) != null && position.getIndex() == input.length();
  }

  static Number parse(String validator, String input) {
    return switch (validator) {
      case "isByte" -> Byte.parseByte(input);
      case "isShort" -> Short.parseShort(input);
      case "isInt" -> Integer.parseInt(input);
      case "isLong" -> Long.parseLong(input);
      case "isFloat" -> Float.parseFloat(input);
      default -> Double.parseDouble(input);
    };
  }

  static String decode(String part) {
    return new String(Base64.getDecoder().decode(part), java.nio.charset.StandardCharsets.UTF_8);
  }
}
