"""What a release promised, in a form that any version of the schema can be held against."""

LIMITS = ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "maxItems", "maxLength", "enum")


def settings_of(config_class):
    """The limits or choices of each dotted key."""
    schema = config_class.model_json_schema()

    def walk(node, key):
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        yield key, {name: node[name] for name in LIMITS if name in node}
        for option in node.get("anyOf", []):
            yield from walk(option, key)
        if "items" in node:
            yield from walk(node["items"], f"{key}[]")
        for name, inner in node.get("properties", {}).items():
            yield from walk(inner, f"{key}.{name}".lstrip("."))

    settings = {}
    for key, limits in walk(schema, ""):
        settings[key] = settings.get(key, {}) | limits
    return settings
