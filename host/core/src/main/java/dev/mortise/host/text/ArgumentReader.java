package dev.mortise.host.text;

import dev.mortise.api.function.Caller;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.prototype.Prototype;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads words as the arguments that a function's prototype expects. {@code TYPE:text} forces a
 * type, and {@code null:TYPE} gives its null.
 */
public final class ArgumentReader {
  private static final List<ValueType> BEFORE_TEXT =
      List.of(
          BuiltinType.INT,
          BuiltinType.REAL,
          BuiltinType.BLN,
          BuiltinType.LIST,
          BuiltinType.MAP,
          BuiltinType.BYTES);
  private static final List<ValueType> FROM_TEXT_ON =
      List.of(BuiltinType.STR, BuiltinType.PEP, BuiltinType.IRQ);

  private static final Pattern WHOLE = Pattern.compile("[+-]?\\d++");
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");

  private final Caller caller;
  private final String function;
  private final Prototype prototype;

  public ArgumentReader(Caller caller, String function) {
    this.caller = caller;
    this.function = function;
    this.prototype = Prototype.parse(caller.prototype(function));
  }

  /** Reads text as one type, with lists and maps as JSON. */
  public static Value parse(ValueType type, String text) {
    if (type != BuiltinType.LIST && type != BuiltinType.MAP) {
      return type.parse(text);
    }
    String opening = type == BuiltinType.LIST ? "[" : "{";
    if (!text.stripLeading().startsWith(opening)) {
      throw new PluginException(
          "cannot read '" + text + "' as " + type + ": write JSON that begins with " + opening);
    }
    try {
      return JsonValues.read(text.toCharArray());
    } catch (JsonTree.SyntaxException e) {
      throw new PluginException("cannot read the JSON as " + type + ": " + e.reason(), e);
    }
  }

  /** Returns the arguments; raises FAILURE, saying which word does not fit, if no reading does. */
  public Parameter[] read(List<String> words) {
    List<List<Parameter>> readings = new ArrayList<>();
    for (String word : words) {
      readings.add(readings(word));
    }
    Optional<List<Parameter>> chosen = prototype.choose(readings);
    if (chosen.isPresent()) {
      checkRanges(words, readings, chosen.get());
      return chosen.get().toArray(new Parameter[0]);
    }
    List<Parameter> fitting = new ArrayList<>(prototype.fittingStart(readings));
    String detail = "";
    if (fitting.size() < words.size()) {
      detail = whyUnreadable(words.get(fitting.size()), prototype.expectedAfter(fitting));
      fitting.add(readings.get(fitting.size()).get(0));
    }
    throw new PluginException(
        function + " (" + prototype + "): " + prototype.explain(fitting) + detail);
  }

  /** Returns the keywords and markers that may follow some words. */
  public List<String> completions(List<String> words) {
    List<Parameter> fitting = prototype.fittingStart(words.stream().map(this::readings).toList());
    if (fitting.size() < words.size()) {
      return List.of();
    }
    return prototype.expectedAfter(fitting).stream()
        .filter(atom -> atom.startsWith("'") || Marker.find(atom).isPresent())
        .map(atom -> atom.replace("'", ""))
        .toList();
  }

  /**
   * Refuses a word that was read as another type only because its number is out of range. Digits
   * that are too many for an {@code INT} may still be text where no {@code REAL} fits.
   */
  private void checkRanges(
      List<String> words, List<List<Parameter>> readings, List<Parameter> chosen) {
    IdentityHashMap<Parameter, String> standIns = new IdentityHashMap<>();
    List<List<Parameter>> widened = new ArrayList<>(readings);
    for (int i = 0; i < words.size(); i++) {
      ValueType meant = typeMeant(words.get(i), chosen.get(i));
      String problem = meant == null ? null : rangeProblem(meant, words.get(i));
      if (meant != null && problem != null) {
        Value standIn = Value.nullOf(meant);
        standIns.put(standIn, problem);
        widened.set(i, Stream.concat(Stream.of(standIn), readings.get(i).stream()).toList());
      }
    }
    if (standIns.isEmpty()) {
      return;
    }
    List<Parameter> preferred = prototype.choose(widened).orElse(chosen);
    for (int i = 0; i < words.size(); i++) {
      String problem = standIns.get(preferred.get(i));
      if (problem != null) {
        throw new PluginException(
            function
                + " ("
                + prototype
                + "): argument "
                + (i + 1)
                + ": "
                + problem
                + "; to pass it as "
                + chosen.get(i).typeName()
                + ", write "
                + chosen.get(i).typeName()
                + ": before it");
      }
    }
  }

  /** Returns the type that a word looks like, if that is not the one that it was read as. */
  private static @Nullable ValueType typeMeant(String word, Parameter read) {
    if (!(read instanceof Value value)) {
      return null;
    }
    if (value.type() == BuiltinType.REAL) {
      return WHOLE.matcher(word).matches() ? BuiltinType.INT : null;
    }
    if (value.type() != BuiltinType.STR) {
      return null;
    }
    if (NUMBER.matcher(word).matches()) {
      return BuiltinType.REAL;
    }
    String text = word.stripLeading();
    return text.startsWith("[") ? BuiltinType.LIST : text.startsWith("{") ? BuiltinType.MAP : null;
  }

  private static @Nullable String rangeProblem(ValueType type, String word) {
    try {
      parse(type, word);
      return null;
    } catch (PluginException e) {
      boolean isMalformed =
          e.getCause() instanceof JsonTree.SyntaxException syntax && !syntax.isAboutRange();
      return isMalformed ? null : e.reason();
    }
  }

  private String whyUnreadable(String word, Set<String> expected) {
    for (String atom : expected) {
      ValueType type = typeNamed(atom);
      if (type != null) {
        try {
          parse(type, word);
        } catch (PluginException e) {
          return " (" + e.reason() + ")";
        }
      }
    }
    return "";
  }

  private List<Parameter> readings(String word) {
    int colon = word.indexOf(':');
    ValueType forced = colon < 0 ? null : typeNamed(word.substring(0, colon));
    if (forced != null) {
      return List.of(parse(forced, word.substring(colon + 1)));
    }
    ValueType nullType = word.startsWith("null:") ? typeNamed(word.substring(colon + 1)) : null;
    if (nullType != null) {
      return List.of(Value.nullOf(nullType));
    }
    List<Parameter> readings = new ArrayList<>();
    Marker.find(word).ifPresent(readings::add);
    if (readings.isEmpty()) {
      addReadings(readings, BEFORE_TEXT, word);
    }
    if (word.matches("[A-Z][A-Z0-9_]*")) {
      readings.add(new Keyword(word));
    }
    for (String name : prototype.pluginTypes()) {
      if (!name.startsWith("$")) {
        addReadings(readings, List.of(caller.type(name)), word);
      }
    }
    addReadings(readings, FROM_TEXT_ON, word);
    return readings;
  }

  private static void addReadings(List<Parameter> readings, List<ValueType> types, String word) {
    for (ValueType type : types) {
      try {
        readings.add(parse(type, word));
      } catch (PluginException e) {
        // The word has no reading as this type; if it needed one, the refusal says why.
      }
    }
  }

  private @Nullable ValueType typeNamed(String name) {
    try {
      return caller.type(name);
    } catch (PluginException e) {
      return null;
    }
  }
}
