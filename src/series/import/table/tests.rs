use super::*;

fn load(text: &str) -> Result<Loaded> {
    read(&[Source::memory("t.csv", text)], TableOptions::default(), &Progress::default())
}

fn contents(text: &str) -> Vec<(String, Vec<f64>)> {
    let layers = load(text).unwrap().layers;
    (0..layers.len()).map(|layer| (layers.names[layer].clone(), layers.layer(layer).to_vec())).collect()
}

#[test]
fn long_wide_and_unsorted_tables_agree() {
    let wide = contents("day,a,A\n2024-01-01,1,2\n2024-01-02,3,\n");
    assert_eq!(wide, [("a".into(), vec![1.0, 3.0]), ("A".into(), vec![2.0, 0.0])]);
    assert_eq!(contents("day,who,n\n2024-01-02,a,3\n2024-01-01,A,2\n2024-01-01,a,1\n"), wide);
    assert_eq!(contents("n,who,day\n1,a,2024-01-01\n2,A,2024-01-01\n3,a,2024-01-02\n"), wide);
    assert_eq!(contents("a,A,on\n1,2,2024-01-01\n3,0,2024-01-02\n"), wide);
    assert_eq!(contents("who,year,n\na,2001,1\nA,2001,2\na,2002,1\na,2002,2\n"), wide);
    assert_eq!(contents("who,year,n\na,2001,1\nA,2001,2\na,2002,3\nTotal,,6\n"), wide);
    assert_eq!(contents("a,A,year\n1,2,2001\n3,0,2002\n"), wide);
    assert_eq!(contents("quarter,a,A,note\nQ1,1,2,x\nQ2,3,n/a,y\nTotal,4,2,\n"), wide);
}

#[test]
fn the_time_need_not_come_first() {
    let wide = contents("time,a,b\n1,5,2\n2,3,4\n3,4,1\n");
    assert_eq!(contents("a,b,time\n5,2,1\n3,4,2\n4,1,3\n"), wide);
    assert_eq!(contents("a,time_ms,b\n5,1,2\n3,2,4\n4,3,1\n"), wide);
    assert_eq!(contents(",year,a,b\n0,2001,5,2\n1,2002,3,4\n2,2003,4,1\n"), wide);
    assert_eq!(contents("note,year,a,b\nx,2001,5,2\ny,2002,3,4\nz,2003,4,1\n"), wide);
    assert_eq!(contents("name,frame,n\na,1,5\nb,1,2\na,2,3\nb,2,4\na,3,4\nb,3,1\n"), wide);
    assert_eq!(contents("when,a,b\nJan,5,2\nFeb,3,4\nMar,4,1\n"), wide);
    assert_eq!(contents("size,time,memory\n1,5,2\n2,3,4\n")[0].0, "time");
}

#[test]
fn a_table_without_a_time_is_refused() {
    for text in ["country,a,b\nChile,1,2\nPeru,3,4\n", "height,a,b\n5,1,2\n3,3,4\n4,1,1\n"] {
        assert!(load(text).err().unwrap().to_string().contains("no column is a time"), "{text}");
    }
}

#[test]
fn a_negative_value_names_its_cell() {
    let message = load("t,a,b\n1,1,2\n2,3,-4\n").err().unwrap().to_string();
    assert!(message.starts_with("t.csv: line 3, column \"b\": \"-4\" is negative"), "{message}");
}

#[test]
fn ambiguous_dates_are_settled_only_by_even_spacing() {
    let monthly = load("d,a\n01/11/2008,1\n01/12/2008,1\n01/01/2009,1\n").unwrap();
    assert_eq!(monthly.layers.time.cell(1), "2008-12-01");
    assert!(monthly.warnings[0].contains("day first"));
    let either = load("d,a\n03/04/2024,1\n04/04/2024,1\n05/04/2024,1\n").err().unwrap();
    assert!(either.to_string().contains("--date-order"));
}

#[test]
fn columns_of_one_name_stay_apart() {
    assert_eq!(load("t,a,a\n1,1,2\n2,3,4\n").unwrap().layers.names, ["a", "a (2)"]);
}

#[test]
fn a_column_of_totals_is_no_layer() {
    let plain = contents("t,a,b\n1,1,2\n2,3,4\n");
    assert_eq!(contents("t,a,b,Total\n1,$1.00,$2.00,$3.00\n2,$3.00,$4.00,$7.00\n"), plain);
    assert_eq!(contents("total,a,b,month\n3,1,2,Jan\n7,3,4,Feb\n"), plain);
    assert_eq!(contents("t,a,total\n1,1,2\n2,5,4\n").len(), 2);
}

#[test]
fn dates_may_be_compact_or_spread_over_columns() {
    let times = |text: &str| {
        let layers = load(text).unwrap().layers;
        assert_eq!(layers.names, ["a"]);
        [0, 1].map(|point| layers.time.cell(point))
    };
    let days = ["2023-10-01", "2024-01-01"];
    assert_eq!(times("date,a\n20231001,1\n20240101,2\n"), days);
    assert_eq!(times("year,month,a\n2023,10,1\n2024,1,2\n"), days);
    assert_eq!(times("Day,Month,Year,a\n1,Oct,2023,1\n1,Jan,2024,2\n"), days);
    assert_eq!(times("year,month,a,note\n2023.0,10.0,1,x\n2024.0,1.0,2,x\n2024,2,1,x\nTotal,,4,\n"), days);
    assert_eq!(times("year,quarter,a\n2023,Q4,1\n2024,Q1,2\n"), days);
    assert_eq!(times("step,a\n20231001,1\n20240101,2\n"), ["20231001", "20240101"]);
}

#[test]
fn units_that_differ_are_converted_or_warned_of() {
    let values: Vec<_> = contents("t,heap (MB),stack_kb\n1,1,2\n2,3,4\n").into_iter().map(|layer| layer.1).collect();
    assert_eq!(values, [[1e6, 3e6], [2e3, 4e3]]);
    assert!(load("t,heap (MB),gc (ms)\n1,1,2\n2,3,4\n").unwrap().warnings[0].contains("units differ"));
    assert!(load("t,a (MB),b (MB)\n1,1,2\n2,3,4\n").unwrap().warnings.is_empty());
}

#[test]
fn a_time_that_comes_again_is_placed() {
    assert!(load("month,a\nJan,1\nFeb,2\nJan,3\n").unwrap().warnings[0].contains("first on line 4"));
}

fn names_and_warnings(text: &str) -> (Vec<String>, String) {
    let loaded = load(text).unwrap();
    (loaded.layers.names.clone(), loaded.warnings.join("\n"))
}

#[test]
fn statistical_offices_tables_read_as_the_plain_one() {
    let plain = contents("year,AT,BE\n2001,1,4\n2002,2,0\n2003,3,6\n");
    let forms = [
        "freq,unit,geo\\TIME_PERIOD\t2003 \t2002 \t2001 \nA,NR,AT\t3 p\t2 \t1 be\nA,NR,BE\t6 \t: c\t4 \n",
        "\"Data Source\",\"Indicators\",\n\n\"Last Updated Date\",\"2024-06-28\",\n\n\
         Country Name,Country Code,Indicator Name,2000,2001,2002,2003,\n\
         AT,AUT,People,,1,2,3,\nBE,BEL,People,,4,,6,\nWorld,WLD,People,,50,60,70,\n",
        "Series Name,Country Name,2001 [YR2001],2002 [YR2002],2003 [YR2003]\n\
         People,AT,1,2,3\nPeople,BE,4,..,6\nCars,AT,9,9,9\nCars,BE,9,9,9\n,,,,\nLast Updated: 06/28/2024,,,,\n",
        "DATAFLOW,LAST UPDATE,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n\
         P(1),23/10/24,F,AT,2001,1,\nP(1),23/10/24,F,AT,2002,1,p\nP(1),23/10/24,M,AT,2002,1,\nP(1),23/10/24,M,AT,2003,3,\n\
         P(1),23/10/24,T,AT,2001,1,\nP(1),23/10/24,T,AT,2002,2,\nP(1),23/10/24,T,AT,2003,3,\n\
         P(1),23/10/24,F,BE,2001,4,\nP(1),23/10/24,M,BE,2003,6,\nP(1),23/10/24,T,BE,2001,4,\nP(1),23/10/24,T,BE,2003,6,\n",
        "Entity,Code,Year,AT,BE\nEurope,,2001,1,4\nEurope,,2002,2,0\nEurope,,2003,3,6\n",
    ];
    for text in forms {
        assert_eq!(contents(text), plain, "{text}");
        assert_eq!(suits(&Source::memory("t.csv", text)), Confidence::Likely, "{text}");
    }
    let warnings = names_and_warnings(forms[0]).1;
    assert!(warnings.contains("read without it: 2") && warnings.contains("taken as 0: 1"), "{warnings}");
    assert!(names_and_warnings(forms[2]).1.contains("only \"People\""));
}

#[test]
fn years_are_layers_where_the_rows_are_times() {
    assert_eq!(load("month,2023,2024\nJan,1,2\nFeb,3,4\n").unwrap().layers.names, ["2023", "2024"]);
    assert_eq!(load(",2023,2024\nQ1,1,2\nQ2,3,4\n").unwrap().layers.names, ["2023", "2024"]);
    assert_eq!(load("place,Lat,1/31/20,2/1/20\nOslo,59.9,1,2\n").unwrap().layers.time.cell(1), "2020-02-01");
}

/// Each entity has its code, and a value that doubles in the second year.
fn by_entity(entities: &[(&str, &str, u32)]) -> String {
    let rows = |&(name, code, value): &(&str, &str, u32)| {
        format!("{name},{code},2001,{value}\n{name},{code},2002,{}\n", 2 * value)
    };
    format!("Entity,Code,Year,Tonnes\n{}", entities.iter().map(rows).collect::<String>())
}

#[test]
fn groups_are_left_out_only_where_their_parts_are_there() {
    let world = ("World", "OWID_WRL", 100);
    let countries = [("Chad", "TCD", 10), ("South Africa", "ZAF", 30), ("Peru", "PER", 60)];
    let groups = [("Africa", "OWID_AFR", 40), ("Andes", "", 60), world];
    let text = by_entity(&[&groups[..], &countries].concat());
    let (names, warnings) = names_and_warnings(&text);
    assert_eq!(names, ["Chad", "South Africa", "Peru"]);
    assert!(warnings.contains("\"World\", \"Africa\", \"Andes\""), "{warnings}");
    let options = TableOptions { keep_totals: true, by: None };
    assert_eq!(read(&[Source::memory("t.csv", text)], options, &Progress::default()).unwrap().layers.len(), 6);

    assert_eq!(names_and_warnings(&by_entity(&groups)).0, ["Africa", "Andes"]);
    assert_eq!(names_and_warnings(&by_entity(&[groups[0], countries[2], world])).0, ["Africa", "Peru"]);
}

#[test]
fn a_doubtful_sum_is_kept_and_named() {
    let (names, warnings) = names_and_warnings("t,a,b,c\n1,1,2,3\n2,2,5,7\n3,4,4,8\n");
    assert!(names.len() == 3 && warnings.contains("\"c\" is the sum of the others"), "{warnings}");
    let (names, warnings) = names_and_warnings(&by_entity(&[("Asia", "", 90), ("Peru", "PER", 60)]));
    assert!(names.len() == 2 && warnings.contains("count twice: \"Asia\""), "{warnings}");
}

#[test]
fn the_user_can_name_every_role() {
    let column = ["time=b", "value=a", "value=total"].map(|choice| choice.parse().unwrap()).into();
    let options = crate::input::ReadOptions { column, ..Default::default() };
    let source = [Source::memory("t.csv", "year,a,b,total\n2001,1,9,5\n2002,2,8,6\n").with_options(options)];
    let layers = read(&source, TableOptions::default(), &Progress::default()).unwrap().layers;
    assert_eq!((layers.layer(0), layers.layer(1)), (&[2.0, 1.0][..], &[6.0, 5.0][..]));
    let summary = source[0].reading().unwrap().summary();
    assert_eq!(summary, "t.csv was read as time series: time \"b\"; value \"a\", \"total\"; left out \"year\"");
}

#[test]
fn parquet_reads_like_text() {
    let fields = "optional int64 year; optional binary who (STRING); optional int64 n;";
    let rows = ["2001,a \"b\",1", "2002,a \"b\",", "2001,# c,4", "2002,# c,5"];
    let source = Source::memory("t.parquet", crate::input::parquet::testing::write(fields, &rows, None));
    assert_eq!(crate::catalog::kind_for_source(&source).unwrap().info.name, "stack");
    let layers = read(&[source], TableOptions::default(), &Progress::default()).unwrap().layers;
    assert_eq!((&layers.names[..], layers.layer(0)), (&["a \"b\"".to_owned(), "# c".to_owned()][..], &[1.0, 0.0][..]));
}
