# A request is the record that the kernel extension works from:
#
#   job                 the name of a computation in src/jobs_*.c
#   matrices, widths    plain lists of rows or compressed matrices, and their numbers of columns
#   parameters          a list of whatever else the job takes
#   field               from _PGE.Field
#   plain               whether results are to have plain rows, even where they could be compressed
#   threads, blockSize  the options, 0 for automatic
#   method              the number of a PGE_METHOD_ constant
#   workDir, memory     a directory or fail, and a number of bytes or 0
#   patterns            only for sparse jobs: for each matrix, its positions or fail
#   reporter            a function of the percentage done, or fail

_PGE.maxThreads := 1024;
_PGE.reportNanoseconds := 10 ^ 9;

_PGE.methods := MakeImmutable(["auto", "dense", "sparse"]);
_PGE.usualOptions := MakeImmutable(["field", "threads", "blockSize", "method"]);

_PGE.IsCompressedMatrix := x -> IsGF2MatrixRep(x) or Is8BitMatrixRep(x);
_PGE.IsCompressedRow := x -> IsGF2VectorRep(x) or Is8BitVectorRep(x);
_PGE.IsMatrixObject := x -> IsMatrixObj(x) and not IsPlistRep(x) and not _PGE.IsCompressedMatrix(x);

_PGE.Refuse := function(name, words...)
    ErrorNoReturn(name, ": ", Concatenation(List(words, String)));
end;

# The characteristic and degree of a field given as such or by its order, or fail.
_PGE.ParseField := function(field)
    local p;
    if IsField(field) and IsFFECollection(field) then
        return rec(p := Characteristic(field), d := DegreeOverPrimeField(field));
    elif IsPosInt(field) and field > 1 and IsPrimePowerInt(field) then
        p := SmallestRootInt(field);
        return rec(p := p, d := LogInt(field, p));
    fi;
    return fail;
end;

# `rest` is what follows the fixed arguments of the function `name`.
_PGE.ParseOptions := function(name, rest, known)
    local options, key;
    options := rec(field := fail, threads := 0, blockSize := 0, method := "auto", workDir := fail, memory := 0,
                   seed := 1);
    if rest = [] then
        return options;
    elif Length(rest) > 1 or not IsRecord(rest[1]) then
        _PGE.Refuse(name, "the options must be one record, such as rec(field := GF(4))");
    fi;
    for key in RecNames(rest[1]) do
        if not key in known then
            _PGE.Refuse(name, "unknown option `", key, "' (known: ",
                        JoinStringsWithSeparator(known, ", "), ")");
        fi;
        options.(key) := rest[1].(key);
    od;
    if not options.threads in [0 .. _PGE.maxThreads] then
        _PGE.Refuse(name, "the option `threads' must be an integer from 0 to ", _PGE.maxThreads);
    elif not IsSmallIntRep(options.blockSize) or options.blockSize < 0 then
        _PGE.Refuse(name, "the option `blockSize' must be a non-negative small integer");
    elif not IsSmallIntRep(options.seed) or options.seed < 0 then
        _PGE.Refuse(name, "the option `seed' must be a non-negative small integer");
    elif not options.method in _PGE.methods then
        _PGE.Refuse(name, "the option `method' must be \"auto\", \"dense\" or \"sparse\"");
    elif IsBound(rest[1].workDir) and not (IsString(options.workDir) and not '\000' in options.workDir) then
        _PGE.Refuse(name, "the option `workDir' must be a string");
    elif IsBound(rest[1].memory)
         and not (IsSmallIntRep(options.memory) and options.memory > 0 and IsBound(rest[1].workDir)) then
        _PGE.Refuse(name, "the option `memory' must be a positive small integer, beside `workDir'");
    elif IsBound(rest[1].field) then
        options.field := _PGE.ParseField(options.field);
        if options.field = fail then
            _PGE.Refuse(name, "the option `field' must be a finite field GF(q), or its order");
        fi;
    fi;
    if options.workDir <> fail then
        options.workDir := CopyToStringRep(options.workDir);
    fi;
    return options;
end;

# Removes an optional bound from the front of `rest`, and returns it or infinity.
_PGE.TakeBound := function(name, rest)
    if rest = [] or IsRecord(rest[1]) then
        return infinity;
    elif not (IsInt(rest[1]) or IsInfinity(rest[1])) or rest[1] < 0 then
        _PGE.Refuse(name, "<bound> must be a non-negative integer or infinity");
    fi;
    return Remove(rest, 1);
end;

# A copy of a record with one more component.
_PGE.With := function(record, name, value)
    record := ShallowCopy(record);
    record.(name) := value;
    return record;
end;

# A plain list with the same entries and holes.
_PGE.PlainList := function(list)
    local copy, i;
    copy := [];
    for i in [1 .. Length(list)] do
        if IsBound(list[i]) then
            copy[i] := list[i];
        fi;
    od;
    return copy;
end;

# A row as the kernel reads it, if it is a row at all.
_PGE.Row := function(row)
    if IsPlistRep(row) or _PGE.IsCompressedRow(row) then
        return row;
    elif IsVectorObj(row) then
        return Unpack(row);
    elif IsList(row) and IsSmallList(row) then
        return _PGE.PlainList(row);
    fi;
    return row;
end;

# A matrix as the kernel reads it, or fail. It shares the rows that need no change.
_PGE.Rows := function(matrix)
    local rows, i;
    if _PGE_STORAGE(matrix) <> fail then
        return matrix;
    elif _PGE.IsMatrixObject(matrix) then
        return Unpack(matrix);
    elif not (IsList(matrix) and IsSmallList(matrix)) then
        return fail;
    fi;
    rows := _PGE.PlainList(matrix);
    for i in PositionsBound(rows) do
        rows[i] := _PGE.Row(rows[i]);
    od;
    return rows;
end;

# Puts a problem that _PGE_SURVEY found into words.
_PGE.Explain := function(problem, label, rows, field)
    local kind, i, j, entry, words;
    kind := problem[1];
    i := problem[2];
    j := problem[3];
    entry := Concatenation("entry [", String(i), ",", String(j), "] of ", label);
    if label = "<b>" or StartsWith(label, "the ") then
        entry := Concatenation("entry ", String(j), " of ", label);
    elif label = "<c>" then
        entry := label;
    fi;
    if kind = "row" then
        words := ["row ", i, " of ", label, " is missing or is not a list"];
    elif kind = "ragged" then
        words := ["row ", i, " of ", label, " has length ", Length(rows[i]), ", but row 1 has length ",
                  Length(rows[1])];
    elif kind = "hole" then
        words := [entry, " is missing"];
    elif kind = "entry" then
        words := [entry, " is not a finite field element (IsFFE)"];
    elif kind = "characteristic" then
        words := [entry, " has characteristic ", Characteristic(rows[i][j]), ", not ", field.p];
    else
        words := [entry, " does not lie in ", _PGE.FieldName(field)];
    fi;
    return Concatenation(List(words, String));
end;

# The request for some matrices in the kernel's form, or a string that says why there is none. Their field
# is `field` if `field.fixed`, and otherwise the least one that holds it and their entries. It is fail if
# nothing tells it, and so is the width of a matrix without rows. Without `labels`, fail replaces the string.
_PGE.Request := function(job, matrices, labels, field, options)
    local widths, k;
    widths := [];
    for k in [1 .. Length(matrices)] do
        widths[k] := _PGE_SURVEY(matrices[k], field);
        if IsList(widths[k]) and labels = fail then
            return fail;
        elif IsList(widths[k]) then
            return _PGE.Explain(widths[k], labels[k], matrices[k], field);
        fi;
    od;
    if field.p = 0 then
        field := fail;
    elif _PGE.FieldProblem(field) <> fail and labels = fail then
        return fail;
    elif _PGE.FieldProblem(field) <> fail then
        return _PGE.FieldProblem(field);
    else
        field := _PGE.Field(field.p, field.d);
    fi;
    return rec(job := job, matrices := matrices, widths := widths, field := field, plain := false,
               threads := options.threads, blockSize := options.blockSize, reporter := fail,
               method := Position(_PGE.methods, options.method) - 1, workDir := options.workDir,
               memory := options.memory);
end;

_PGE.Reporter := function(name)
    local last;
    last := NanosecondsSinceEpoch();
    return function(percentage)
        if NanosecondsSinceEpoch() - last >= _PGE.reportNanoseconds then
            last := NanosecondsSinceEpoch();
            Info(InfoPGE, 1, name, ": ", percentage, "%");
        fi;
    end;
end;

# The numbers of rows and columns of each matrix.
_PGE.Shapes := function(request)
    if IsBound(request.shapes) then
        return request.shapes;
    fi;
    return List([1 .. Length(request.matrices)], k -> [Length(request.matrices[k]), request.widths[k]]);
end;

# The list of the job's results, or a string that says why it failed.
_PGE.Run := function(name, request)
    local shape, results;
    if InfoLevel(InfoPGE) > 0 then
        shape := _PGE.Shapes(request)[1];
        Info(InfoPGE, 2, name, ": ", shape[1], " x ", shape[2], " over ", _PGE.FieldName(request.field));
        request.reporter := _PGE.Reporter(name);
    fi;
    # After Ctrl-C, GAP enters its break loop here. If the user types `return;`, the job starts again.
    repeat
        results := _PGE_RUN(request);
    until not IsIdenticalObj(results, fail);
    return results;
end;

# Makes a compressed matrix, in place, of rows that the kernel has compressed.
_PGE.Compress := function(rows, field)
    if Length(rows) > 0 and IsGF2VectorRep(rows[1]) then
        CONV_GF2MAT(rows);
    elif Length(rows) > 0 and Is8BitVectorRep(rows[1]) then
        CONV_MAT8BIT(rows, field.q);
    fi;
    return rows;
end;
