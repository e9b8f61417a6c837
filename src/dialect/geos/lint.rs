//! Finding the patterns that GEOS's matcher, a tree built line by line, would confuse.

use super::pattern::Token;

#[derive(Default)]
struct Node {
    /// In the order in which lines added them, each with its node.
    branches: Vec<(Token, usize)>,
    /// The first line that came through here.
    line: u32,
    /// The line whose pattern ends here.
    end: Option<u32>,
}

pub(super) struct Tree {
    nodes: Vec<Node>,
}

impl Default for Tree {
    fn default() -> Self {
        Self { nodes: vec![Node::default()] }
    }
}

impl Tree {
    /// Adds a line's pattern and tells `warn` what it clashes with. Gives `false` if an earlier line has the same one.
    pub(super) fn add(&mut self, tokens: &[Token], line: u32, mut warn: impl FnMut(&str)) -> bool {
        let mut at = 0;
        for token in tokens.iter().map(|token| token.bare()) {
            let node = &self.nodes[at];
            if let Some(shorter) = node.end {
                warn(&format!("the pattern on line {shorter} starts this one, and hides it in GEOS"));
            }
            let known = node.branches.iter().find(|(other, _)| *other == token).map(|&(_, next)| next);
            if let Some(message) = self.clash(node, token, known.is_none()) {
                warn(&message);
            }
            at = known.unwrap_or_else(|| {
                let next = self.nodes.len();
                self.nodes[at].branches.push((token, next));
                self.nodes.push(Node { line, ..Node::default() });
                next
            });
        }
        if let Some(first) = self.nodes[at].end {
            warn(&format!("line {first} has the same pattern, and counts"));
            return false;
        }
        if let Some(&(_, next)) = self.nodes[at].branches.first() {
            warn(&format!(
                "this pattern starts the one on line {}, which is unreliable in GEOS",
                self.nodes[next].line
            ));
        }
        self.nodes[at].end = Some(line);
        true
    }

    fn clash(&self, node: &Node, token: Token, is_new: bool) -> Option<String> {
        let line_with =
            |wanted| node.branches.iter().find(|(other, _)| *other == wanted).map(|&(_, next)| self.nodes[next].line);
        if let (Token::Byte(b'0'..=b'9'), Some(line)) = (token, line_with(Token::Digits(0))) {
            return Some(format!("wrong order: GEOS needs this literal digit before the `%d` of line {line}"));
        }
        match (token, node.branches.first()) {
            (Token::Byte(b'*'), None) => {
                Some("GEOS takes `*` for `%c` unless an earlier line branches here".to_owned())
            }
            (_, Some(&(first, next))) if is_new && [token, first].contains(&Token::Any(0)) => Some(format!(
                "in GEOS `%c` must be the only choice at its place, but line {} has another",
                self.nodes[next].line
            )),
            _ => None,
        }
    }
}
