//! Algolang's expressions, with the operators and precedence of ExprTk. Every value is a double.

use crate::error::{Error, Result, quoted, suggest};

/// Both keep evaluation, which recurses, well within a thread's stack.
const TOKEN_LIMIT: usize = 2000;
const NESTING_LIMIT: usize = 64;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

#[derive(Debug, Clone)]
pub(super) enum Expression {
    Number(f64),
    /// A variable plus a constant, as nearly every index of a source is.
    Variable {
        slot: usize,
        plus: f64,
    },
    Unary(Unary, Box<Self>),
    Binary(Binary, Box<[Self; 2]>),
    Choice(Box<[Self; 3]>),
}

impl Expression {
    /// `names` are the variables, in the order in which `value` gets them.
    pub fn parse(text: &str, names: &[&str]) -> Result<Self> {
        let tokens = tokens(text)?;
        let mut parser = Parser { rest: &tokens, names, depth: 0 };
        let expression = parser.choice()?;
        if parser.rest.is_empty() { Ok(expression) } else { Err(parser.expected("an operator")) }
    }

    #[inline]
    pub fn value(&self, variables: &[f64]) -> f64 {
        match self {
            Self::Variable { slot, plus } => variables[*slot] + plus,
            Self::Number(number) => *number,
            _ => self.compound_value(variables),
        }
    }

    fn compound_value(&self, variables: &[f64]) -> f64 {
        match self {
            Self::Unary(function, operand) => function(operand.value(variables)),
            Self::Binary(function, pair) => function(pair[0].value(variables), pair[1].value(variables)),
            Self::Choice(parts) => parts[if parts[0].holds(variables) { 1 } else { 2 }].value(variables),
            _ => self.value(variables),
        }
    }

    pub fn holds(&self, variables: &[f64]) -> bool {
        self.value(variables) != 0.0
    }

    /// The steps that one evaluation takes at most.
    pub fn cost(&self) -> u64 {
        1 + match self {
            Self::Number(_) | Self::Variable { .. } => 0,
            Self::Unary(_, operand) => operand.cost(),
            Self::Binary(_, parts) => parts.iter().map(Self::cost).sum(),
            Self::Choice(parts) => parts.iter().map(Self::cost).sum(),
        }
    }

    fn joined(function: Binary, left: Self, right: Self) -> Self {
        Self::Binary(function, Box::new([left, right]))
    }
}

/// The last of `names` spelled exactly so, or else the last that differs only in letter case.
pub(super) fn find_name(names: &[&str], wanted: &str) -> Option<usize> {
    let exact = names.iter().rposition(|name| *name == wanted);
    exact.or_else(|| names.iter().rposition(|name| name.to_lowercase() == wanted.to_lowercase()))
}

/// Splits at the commas that no bracket holds.
pub(super) fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_top_comma = move |c: char| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == ',' && depth == 0
    };
    text.split(is_top_comma).map(str::trim)
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Sign(&'static str),
}

/// Each spelling, longest first, with the sign that it stands for.
#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    ("==", "="), ("!=", "≠"), ("<>", "≠"), ("<=", "≤"), (">=", "≥"), ("&&", "&"), ("||", "|"), ("**", "^"),
    ("=", "="), ("≠", "≠"), ("≤", "≤"), ("≥", "≥"), ("<", "<"), (">", ">"), ("&", "&"), ("|", "|"), ("!", "!"),
    ("+", "+"), ("-", "-"), ("–", "-"), ("—", "-"), ("−", "-"), ("‑", "-"), ("*", "*"), ("×", "*"), ("·", "*"),
    ("/", "/"), ("%", "%"), ("^", "^"), ("?", "?"), (":", ":"), (",", ","),
    ("(", "("), ("[", "("), ("{", "("), (")", ")"), ("]", ")"), ("}", ")"),
];
const WORDS: &[(&str, &str)] =
    &[("and", "&"), ("or", "|"), ("xor", "xor"), ("nand", "nand"), ("nor", "nor"), ("not", "!"), ("mod", "%")];

fn tokens(text: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        if tokens.len() == TOKEN_LIMIT {
            return Err(Error::new(format!("it is over the limit of {TOKEN_LIMIT} symbols")).remedy("Split the rule."));
        }
        let (token, length) = if first.is_ascii_digit() || first == '.' {
            number(rest)?
        } else if first.is_alphabetic() || first == '_' {
            let word = &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())];
            let sign = WORDS.iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word));
            (sign.map_or(Token::Name(word), |&(_, sign)| Token::Sign(sign)), word.len())
        } else {
            let found = SPELLINGS.iter().find(|(spelling, _)| rest.starts_with(spelling));
            let unknown = || Error::new(format!("\"{first}\" is not an operator")).remedy("Remove it.");
            found.map(|&(spelling, sign)| (Token::Sign(sign), spelling.len())).ok_or_else(unknown)?
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn number(text: &str) -> Result<(Token<'_>, usize)> {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let exponent = after_digits.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    let exponent = exponent.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let rest = exponent.map_or(after_digits, |digits| digits.trim_start_matches(|c: char| c.is_ascii_digit()));
    let spelled = &text[..text.len() - rest.len()];
    let wrong = |_| Error::new(format!("{} is not a number", quoted(spelled))).remedy("Write it as 12 or 0.5.");
    Ok((Token::Number(spelled.parse().map_err(wrong)?), spelled.len()))
}

const TIMES: Binary = |a, b| a * b;
const NOT: Unary = |a| f64::from(a == 0.0);

/// Operators that group to the left, from the loosest to the tightest.
const OPERATORS: &[&[(&str, Binary)]] = &[
    &[
        ("|", |a, b| f64::from(a != 0.0 || b != 0.0)),
        ("xor", |a, b| f64::from((a != 0.0) != (b != 0.0))),
        ("nor", |a, b| f64::from(a == 0.0 && b == 0.0)),
    ],
    &[("&", |a, b| f64::from(a != 0.0 && b != 0.0)), ("nand", |a, b| f64::from(a == 0.0 || b == 0.0))],
    &[
        ("=", |a, b| f64::from(a == b)),
        ("≠", |a, b| f64::from(a != b)),
        ("<", |a, b| f64::from(a < b)),
        ("≤", |a, b| f64::from(a <= b)),
        (">", |a, b| f64::from(a > b)),
        ("≥", |a, b| f64::from(a >= b)),
    ],
    &[("+", |a, b| a + b), ("-", |a, b| a - b)],
    &[("*", TIMES), ("/", |a, b| a / b), ("%", |a, b| a % b)],
];

#[derive(Clone, Copy)]
enum Function {
    One(Unary),
    Two(Binary),
    /// Of one value or more.
    Many(Binary),
    If,
}

const FUNCTIONS: &[(&str, Function)] = &[
    ("abs", Function::One(f64::abs)),
    ("ceil", Function::One(f64::ceil)),
    ("floor", Function::One(f64::floor)),
    ("round", Function::One(f64::round)),
    ("trunc", Function::One(f64::trunc)),
    ("frac", Function::One(f64::fract)),
    ("sgn", Function::One(|a| f64::from(a > 0.0) - f64::from(a < 0.0))),
    ("sqrt", Function::One(f64::sqrt)),
    ("exp", Function::One(f64::exp)),
    ("log", Function::One(f64::ln)),
    ("log2", Function::One(f64::log2)),
    ("log10", Function::One(f64::log10)),
    ("sin", Function::One(f64::sin)),
    ("cos", Function::One(f64::cos)),
    ("tan", Function::One(f64::tan)),
    ("logn", Function::Two(f64::log)),
    ("pow", Function::Two(f64::powf)),
    ("root", Function::Two(|a, n| a.powf(n.recip()))),
    ("mod", Function::Two(|a, b| a % b)),
    ("min", Function::Many(f64::min)),
    ("max", Function::Many(f64::max)),
    ("sum", Function::Many(|a, b| a + b)),
    ("mul", Function::Many(TIMES)),
    ("if", Function::If),
];
const CONSTANTS: &[(&str, f64)] = &[("true", 1.0), ("false", 0.0), ("pi", std::f64::consts::PI)];

struct Parser<'a> {
    rest: &'a [Token<'a>],
    names: &'a [&'a str],
    depth: usize,
}

impl Parser<'_> {
    fn eat(&mut self, sign: &str) -> bool {
        let found = matches!(self.rest.first(), Some(Token::Sign(next)) if *next == sign);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn require(&mut self, sign: &str) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&quoted(sign))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = match self.rest.first() {
            None => "the end".to_owned(),
            Some(Token::Number(number)) => number.to_string(),
            Some(Token::Name(text) | Token::Sign(text)) => quoted(text),
        };
        Error::new(format!("expected {what} but found {found}")).remedy("Check its operators and brackets.")
    }

    fn nested(&mut self, part: fn(&mut Self) -> Result<Expression>) -> Result<Expression> {
        if self.depth == NESTING_LIMIT {
            return Err(Error::new(format!("it is nested beyond the limit of {NESTING_LIMIT}")).remedy("Simplify it."));
        }
        self.depth += 1;
        let expression = part(self);
        self.depth -= 1;
        expression
    }

    fn choice(&mut self) -> Result<Expression> {
        let test = self.chain(0)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let yes = self.nested(Self::choice)?;
        self.require(":")?;
        Ok(Expression::Choice(Box::new([test, yes, self.nested(Self::choice)?])))
    }

    fn chain(&mut self, tightness: usize) -> Result<Expression> {
        let Some(operators) = OPERATORS.get(tightness) else { return self.signed() };
        let mut left = self.chain(tightness + 1)?;
        loop {
            let implied = tightness + 1 == OPERATORS.len()
                && matches!(self.rest.first(), Some(Token::Name(_) | Token::Number(_) | Token::Sign("(")));
            let Some(&(sign, function)) = operators.iter().find(|(sign, _)| implied || self.eat(sign)) else {
                return Ok(left);
            };
            left = match (left, sign, self.chain(tightness + 1)?) {
                (Expression::Variable { slot, plus }, "+" | "-", Expression::Number(step)) if step.fract() == 0.0 => {
                    Expression::Variable { slot, plus: function(plus, step) }
                }
                (left, _, right) => Expression::joined(function, left, right),
            };
        }
    }

    fn signed(&mut self) -> Result<Expression> {
        const PREFIXES: [(&str, Unary); 3] = [("-", |a| -a), ("+", |a| a), ("!", NOT)];
        if let Some((_, function)) = PREFIXES.into_iter().find(|(sign, _)| self.eat(sign)) {
            return Ok(Expression::Unary(function, Box::new(self.nested(Self::signed)?)));
        }
        let base = self.operand()?;
        Ok(if self.eat("^") { Expression::joined(f64::powf, base, self.nested(Self::signed)?) } else { base })
    }

    fn operand(&mut self) -> Result<Expression> {
        if self.eat("(") {
            let inner = self.nested(Self::choice)?;
            return self.require(")").map(|()| inner);
        }
        let name = match self.rest {
            [Token::Number(number), rest @ ..] => {
                self.rest = rest;
                return Ok(Expression::Number(*number));
            }
            [Token::Name(name), ..] => name,
            [Token::Sign("%"), Token::Sign("("), ..] => "mod",
            _ => return Err(self.expected("a value")),
        };
        self.rest = &self.rest[1..];
        self.named(name)
    }

    fn named(&mut self, name: &str) -> Result<Expression> {
        if let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))
            && self.eat("(")
        {
            return self.call(name, function);
        }
        let variable = find_name(self.names, name).map(|slot| Expression::Variable { slot, plus: 0.0 });
        let constant = CONSTANTS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        variable.or(constant.map(|&(_, value)| Expression::Number(value))).ok_or_else(|| {
            if self.eat("(") {
                let remedy = suggest(name, FUNCTIONS.iter().map(|(known, _)| *known));
                return Error::new(format!("{} is not a function", quoted(name))).remedy(remedy);
            }
            let cause = format!("{} is neither a parameter nor an index here", quoted(name));
            Error::new(cause).remedy(suggest(name, self.names.iter().copied()))
        })
    }

    fn call(&mut self, name: &str, function: Function) -> Result<Expression> {
        let first = self.nested(Self::choice)?;
        let mut others = Vec::new();
        while self.eat(",") {
            others.push(self.nested(Self::choice)?);
        }
        self.require(")")?;
        let miscounted = |count: &str| Error::new(format!("{name} takes {count}")).remedy("Check its commas.");
        match function {
            Function::One(function) if others.is_empty() => Ok(Expression::Unary(function, Box::new(first))),
            Function::One(_) => Err(miscounted("one value")),
            Function::Two(_) if others.len() != 1 => Err(miscounted("two values")),
            Function::Two(function) | Function::Many(function) => {
                Ok(others.into_iter().fold(first, |left, right| Expression::joined(function, left, right)))
            }
            Function::If => {
                let [yes, no] = <[_; 2]>::try_from(others).map_err(|_| miscounted("three values"))?;
                Ok(Expression::Choice(Box::new([first, yes, no])))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<f64> {
        Ok(Expression::parse(text, &["n", "N", "i"])?.value(&[3.0, 10.0, 5.0]))
    }

    #[test]
    fn operators_follow_exprtk() {
        #[rustfmt::skip]
        let cases = [
            ("7/2", 3.5), ("-7%3", -1.0), ("2^3^2", 512.0), ("-2^2", -4.0), ("2^-1", 0.5), ("3>2>1", 0.0),
            ("1 or 0 and 0", 1.0), ("1 xor 1", 0.0), ("not(n=3) | n<>3", 0.0), ("i>4 && !0 || 0", 1.0),
            ("n>2 ? i : 0", 5.0), ("if(n==4, 1, 2)", 2.0), ("2n + (3)(4)", 18.0), ("(2)log2(8)", 6.0),
            ("N – n − 1", 6.0), ("I-1+2", 6.0), ("1-i", -4.0), ("MAX(1, n, 2) * min(i, 9)", 15.0), ("1e2", 100.0),
        ];
        for (text, wanted) in cases {
            assert_eq!(value(text).unwrap(), wanted, "{text}");
        }
    }

    #[test]
    fn faults_say_what_is_wrong() {
        let deep = "(".repeat(1000);
        let long = "1*".repeat(5000);
        #[rustfmt::skip]
        let cases = [
            ("i +", "found the end"), ("(i", "expected \")\""), ("j", "\"j\" is neither"), ("flor(i)", "\"floor\"?"),
            ("pow(2)", "two values"), ("i # 2", "not an operator"), (&deep, "limit of 64"), (&long, "limit of 2000"),
        ];
        for (text, wanted) in cases {
            let message = value(text).unwrap_err().to_string();
            assert!(message.contains(wanted), "{message}");
        }
    }

    #[test]
    fn commas_in_brackets_do_not_split() {
        assert_eq!(split_list("min(i, j), k").collect::<Vec<_>>(), ["min(i, j)", "k"]);
    }
}
