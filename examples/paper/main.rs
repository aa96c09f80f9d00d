//! Recomputes Tables 1 to 6 of Sidi's paper, and prints them beside the published figures.

mod examples;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let entries = examples::tables()?;
    for table in entries.chunk_by(|a, b| a.example == b.example) {
        let example = table[0].example;
        println!("\nTable {example}: relative errors at 113 bits, as printed / as computed");
        let columns: Vec<_> = table.chunk_by(|a, b| (a.p, a.s) == (b.p, b.s)).collect();
        let titles = columns
            .iter()
            .map(|column| format!("{:^24}", format!("p = {}, s = {}", column[0].p, column[0].s)));
        println!("   n {}", titles.collect::<String>());
        for (row, first) in columns[0].iter().enumerate() {
            let cells = columns.iter().map(|column| {
                format!("  {:>9.3e} / {:<9.3e} ", column[row].printed, column[row].computed)
            });
            println!("{:>4} {}", first.n, cells.collect::<String>());
        }
        let [adaptive, fixed] = examples::errors_at_512_bits(example)?;
        println!("At 512 bits: {adaptive:.0e} by `integrate`, {fixed:.0e} by T^(1) with n = 1024.");
    }
    let agreeing = entries.iter().filter(|entry| entry.agrees()).count();
    println!("\n{agreeing} of {} entries agree.", entries.len());
    if agreeing == entries.len() { Ok(()) } else { Err("the tables differ".into()) }
}
