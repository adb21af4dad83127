//! Printing the IR as EXPRESS, with only the brackets that it needs.
//!
//! Two pieces of code that differ only in layout, remarks, letter case, the names of their variables
//! or the schema's name inside strings have the same canonical print.

use super::{
    AlgorithmId, AlgorithmKind, BinaryOp, Bound, Code, Expr, ExprKind, GlobalRule, Literal, Procedure,
    Schema, Statement, Subtypes, Type, TypeName, UnaryOp, VariableId,
};

pub struct Printer<'a> {
    schema: &'a Schema,
    is_canonical: bool,
    /// The variables in the order in which they were first printed.
    seen: Vec<VariableId>,
}

const UNARY: usize = 5;
const PRIMARY: usize = 6;

impl<'a> Printer<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self { schema, is_canonical: false, seen: Vec::new() }
    }

    pub fn canonical(schema: &'a Schema) -> Self {
        Self { is_canonical: true, ..Self::new(schema) }
    }

    fn name(&self, name: &str) -> String {
        if self.is_canonical { name.to_ascii_uppercase() } else { name.to_owned() }
    }

    fn variable(&mut self, id: VariableId) -> String {
        let position = self.seen.iter().position(|&seen| seen == id).unwrap_or(self.seen.len());
        self.seen.extend((position == self.seen.len()).then_some(id));
        if self.is_canonical { format!("v{position}") } else { self.schema[id].name.clone() }
    }

    pub fn ty(&mut self, ty: &Type) -> String {
        match ty {
            Type::Any => "GENERIC".into(),
            Type::Integer => "INTEGER".into(),
            Type::Real => "REAL".into(),
            Type::Number => "NUMBER".into(),
            Type::Boolean => "BOOLEAN".into(),
            Type::Logical => "LOGICAL".into(),
            Type::String { width, is_fixed } | Type::Binary { width, is_fixed } => {
                let width =
                    if let Bound::Open = width { String::new() } else { format!("({})", self.bound(width)) };
                let keyword = if let Type::String { .. } = ty { "STRING" } else { "BINARY" };
                format!("{keyword}{width}{}", if *is_fixed { " FIXED" } else { "" })
            }
            Type::Entity(id) => self.name(&self.schema[*id].head.name),
            Type::Defined(id) => self.name(&self.schema[*id].head.name),
            Type::Aggregate(it) => {
                let flags = [(it.sparse, "OPTIONAL "), (it.unique, "UNIQUE ")]
                    .map(|(is_set, word)| if is_set { word } else { "" });
                let (lower, upper) = (self.bound(&it.lower), self.bound(&it.upper));
                format!(
                    "{} [{lower}:{upper}] OF {}{}",
                    it.kind.keyword(),
                    flags.concat(),
                    self.ty(&it.element)
                )
            }
        }
    }

    pub fn bound(&mut self, bound: &Bound) -> String {
        match bound {
            Bound::Open => "?".into(),
            Bound::At(value) => value.to_string(),
            Bound::Computed(expr) => self.expr(expr),
        }
    }

    pub fn subtypes(&self, constraint: &Subtypes) -> String {
        let name = |id: &super::EntityId| self.name(&self.schema[*id].head.name);
        let (open, separator, mut terms): (_, _, Vec<_>) = match constraint {
            Subtypes::Entity(id) => return name(id),
            Subtypes::TotalOver(ids) => ("TOTAL_OVER(", ", ", ids.iter().map(name).collect()),
            Subtypes::OneOf(terms) => {
                ("ONEOF(", ", ", terms.iter().map(|term| self.subtypes(term)).collect())
            }
            Subtypes::And(terms) => ("(", " AND ", terms.iter().map(|term| self.subtypes(term)).collect()),
            Subtypes::AndOr(terms) => {
                ("(", " ANDOR ", terms.iter().map(|term| self.subtypes(term)).collect())
            }
        };
        terms.sort();
        format!("{open}{})", terms.join(separator))
    }

    pub fn expr(&mut self, expr: &Expr) -> String {
        self.operand(expr, 0)
    }

    /// `expr`, in brackets if it binds less tightly than `least`.
    fn operand(&mut self, expr: &Expr, least: usize) -> String {
        let (text, precedence) = match &expr.kind {
            ExprKind::Binary(op, left, right) => {
                let own = op.precedence();
                let chains = own != 1 && *op != BinaryOp::Power;
                (
                    format!(
                        "{} {} {}",
                        self.operand(left, own + usize::from(!chains)),
                        op.symbol(),
                        self.operand(right, own + 1)
                    ),
                    own,
                )
            }
            ExprKind::Unary(op, operand) => {
                let symbol = match op {
                    UnaryOp::Not => "NOT ",
                    UnaryOp::Minus => "-",
                    UnaryOp::Plus => "+",
                };
                (format!("{symbol}{}", self.operand(operand, PRIMARY)), UNARY)
            }
            ExprKind::Literal(literal @ (Literal::Integer(_) | Literal::Real(_))) => {
                (self.literal(literal), UNARY)
            }
            _ => (self.primary(expr), PRIMARY),
        };
        let is_plain_number = matches!(expr.kind, ExprKind::Literal(_)) && least < PRIMARY;
        if precedence < least && !is_plain_number { format!("({text})") } else { text }
    }

    fn primary(&mut self, expr: &Expr) -> String {
        let schema = self.schema;
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::This => "SELF".into(),
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Population(id) => self.name(&schema[*id].head.name),
            ExprKind::Item(name) => name.clone(),
            ExprKind::Attribute(base, id) if matches!(base.kind, ExprKind::This) => {
                self.name(&schema[*id].head.name)
            }
            ExprKind::Attribute(base, id) => {
                format!("{}.{}", self.operand(base, PRIMARY), self.name(&schema[*id].head.name))
            }
            ExprKind::DynamicAttribute(base, name) => format!("{}.{name}", self.operand(base, PRIMARY)),
            ExprKind::Group(base, id) => {
                format!("{}\\{}", self.operand(base, PRIMARY), self.name(&schema[*id].head.name))
            }
            ExprKind::Index(base, index) => format!("{}[{}]", self.operand(base, PRIMARY), self.expr(index)),
            ExprKind::Slice(it) => {
                format!("{}[{}:{}]", self.operand(&it[0], PRIMARY), self.expr(&it[1]), self.expr(&it[2]))
            }
            ExprKind::Interval(parts, includes) => {
                let [low, item, high] = parts.each_ref().map(|part| self.operand(part, 2));
                let [below, above] = includes.map(|includes| if includes { "<=" } else { "<" });
                format!("{{{low} {below} {item} {above} {high}}}")
            }
            ExprKind::Query(variable, source, condition) => {
                format!(
                    "QUERY({} <* {} | {})",
                    self.variable(*variable),
                    self.operand(source, 2),
                    self.expr(condition)
                )
            }
            ExprKind::Aggregate(members) => {
                let member = |(value, count): &(Expr, Option<Expr>)| {
                    [value]
                        .into_iter()
                        .chain(count)
                        .map(|part| self.expr(part))
                        .collect::<Vec<_>>()
                        .join(" : ")
                };
                format!("[{}]", members.iter().map(member).collect::<Vec<_>>().join(", "))
            }
            ExprKind::Call(id, arguments) if arguments.is_empty() => self.name(&schema[*id].head.name),
            ExprKind::Call(id, arguments) => self.call(&schema[*id].head.name, arguments),
            ExprKind::Builtin(builtin, arguments) => self.call(builtin.symbol(), arguments),
            ExprKind::Construct(id, arguments) => self.call(&schema[*id].head.name, arguments),
            ExprKind::TypeName(TypeName::Entity(id)) => self.qualified(&schema[*id].head.name),
            ExprKind::TypeName(TypeName::Defined(id)) => self.qualified(&schema[*id].head.name),
            ExprKind::TypeName(TypeName::Builtin(name) | TypeName::Missing(name)) => {
                self.string(&name.to_ascii_uppercase())
            }
            ExprKind::Role(entity, id) => {
                self.qualified(&format!("{}.{}", schema[*entity].head.name, schema[*id].head.name))
            }
            ExprKind::Unary(..) | ExprKind::Binary(..) => self.operand(expr, PRIMARY),
        }
    }

    fn call(&mut self, name: &str, arguments: &[Expr]) -> String {
        format!("{}({})", self.name(name), self.list(arguments))
    }

    fn list(&mut self, exprs: &[Expr]) -> String {
        exprs.iter().map(|expr| self.expr(expr)).collect::<Vec<_>>().join(", ")
    }

    fn qualified(&self, name: &str) -> String {
        self.string(&format!("{}.{name}", self.schema.head.name).to_ascii_uppercase())
    }

    /// The schema's name becomes `*`, so that a new name alone is no change.
    fn string(&self, text: &str) -> String {
        let text = match text.split_once('.') {
            Some((prefix, rest)) if prefix.eq_ignore_ascii_case(&self.schema.head.name) => {
                format!("*.{}", self.name(rest))
            }
            _ => text.to_owned(),
        };
        format!("'{}'", text.replace('\'', "''"))
    }

    fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Indeterminate => "?".into(),
            Literal::Logical(value) => {
                value.map_or("UNKNOWN", |value| if value { "TRUE" } else { "FALSE" }).into()
            }
            Literal::Integer(value) => value.to_string(),
            Literal::Real(value) => match format!("{value:?}") {
                text if text.contains('.') => text,
                text => text.replace('e', ".e"),
            },
            Literal::String(text) => self.string(text),
            Literal::Binary(digits) => format!("%{digits}"),
        }
    }

    /// The parameters and the result.
    pub fn signature(&mut self, id: AlgorithmId) -> String {
        let (schema, algorithm) = (self.schema, &self.schema[id]);
        let parameter = |&id: &VariableId| {
            format!(
                "{}{} : {}",
                if schema[id].is_var { "VAR " } else { "" },
                self.variable(id),
                self.ty(&schema[id].ty)
            )
        };
        let parameters = algorithm.parameters.iter().map(parameter).collect::<Vec<_>>().join("; ");
        match algorithm.kind {
            AlgorithmKind::Function => format!("({parameters}) : {}", self.ty(&algorithm.result)),
            AlgorithmKind::Procedure => format!("({parameters})"),
            AlgorithmKind::Constant => self.ty(&algorithm.result),
        }
    }

    pub fn algorithm(&mut self, id: AlgorithmId) -> String {
        for &parameter in &self.schema[id].parameters {
            self.variable(parameter);
        }
        self.code(&self.schema[id].code, &[])
    }

    pub fn global_rule(&mut self, rule: &GlobalRule) -> String {
        let mut populations = rule.populations.clone();
        populations.sort_by_key(|&(_, entity)| entity);
        let names = populations.iter().map(|&(variable, entity)| {
            self.variable(variable);
            self.name(&self.schema[entity].head.name)
        });
        let names = names.collect::<Vec<_>>().join(", ");
        let mut clauses: Vec<_> = rule.clauses.iter().collect();
        clauses.sort_by_key(|clause| clause.head.name.to_ascii_uppercase());
        format!("FOR ({names});\n{}", self.code(&rule.code, &clauses))
    }

    /// Locals are listed in the order of their first use.
    fn code(&mut self, code: &Code, clauses: &[&super::Rule]) -> String {
        let mut body = String::new();
        self.block(&code.body, 0, &mut body);
        clauses.iter().for_each(|clause| body += &format!("WHERE {};\n", self.expr(&clause.expr)));
        let mut locals: Vec<_> = code.locals.iter().collect();
        let mut declarations = String::new();
        while let Some(next) = (0..locals.len())
            .min_by_key(|&at| self.seen.iter().position(|&id| id == locals[at].0).unwrap_or(usize::MAX))
        {
            let (id, initial) = locals.remove(next);
            let (name, ty) = (self.variable(*id), self.ty(&self.schema[*id].ty));
            let initial =
                initial.as_ref().map(|initial| format!(" := {}", self.expr(initial))).unwrap_or_default();
            declarations += &format!("LOCAL {name} : {ty}{initial};\n");
        }
        declarations + &body
    }

    fn block(&mut self, block: &[Statement], depth: usize, out: &mut String) {
        block.iter().for_each(|statement| self.statement(statement, depth, out));
    }

    fn statement(&mut self, statement: &Statement, depth: usize, out: &mut String) {
        let line = |out: &mut String, text: String| *out += &format!("{}{text}\n", "  ".repeat(depth));
        let last = match statement {
            Statement::Assign(target, value) => format!("{} := {}", self.expr(target), self.expr(value)),
            Statement::Call(Procedure::Declared(id), arguments) => {
                self.call(&self.schema[*id].head.name, arguments)
            }
            Statement::Call(Procedure::Insert, arguments) => self.call("INSERT", arguments),
            Statement::Call(Procedure::Remove, arguments) => self.call("REMOVE", arguments),
            Statement::Case(selector, arms, otherwise) => {
                line(out, format!("CASE {} OF", self.expr(selector)));
                for (labels, body) in arms {
                    line(out, format!("  {} :", self.list(labels)));
                    self.block(body, depth + 2, out);
                }
                (!otherwise.is_empty()).then(|| line(out, "  OTHERWISE :".into()));
                self.block(otherwise, depth + 2, out);
                "END_CASE".into()
            }
            Statement::If(condition, then, otherwise) => {
                line(out, format!("IF {} THEN", self.expr(condition)));
                self.block(then, depth + 1, out);
                (!otherwise.is_empty()).then(|| line(out, "ELSE".into()));
                self.block(otherwise, depth + 1, out);
                "END_IF".into()
            }
            Statement::Repeat(repeat) => {
                let mut head = "REPEAT".to_owned();
                if let Some(it) = &repeat.counter {
                    head += &format!(
                        " {} := {} TO {}",
                        self.variable(it.variable),
                        self.expr(&it.first),
                        self.expr(&it.last)
                    );
                }
                let step = repeat.counter.as_ref().and_then(|counter| counter.step.as_ref());
                for (keyword, control) in
                    [("BY", step), ("WHILE", repeat.while_true.as_ref()), ("UNTIL", repeat.until.as_ref())]
                {
                    control
                        .into_iter()
                        .for_each(|control| head += &format!(" {keyword} {}", self.expr(control)));
                }
                line(out, head + ";");
                self.block(&repeat.body, depth + 1, out);
                "END_REPEAT".into()
            }
            Statement::Return(Some(value)) => format!("RETURN ({})", self.expr(value)),
            Statement::Return(None) => "RETURN".into(),
            Statement::Escape => "ESCAPE".into(),
            Statement::Skip => "SKIP".into(),
        };
        line(out, last + ";");
    }
}
